#include "backends/ast/tree_builder.h"

#include <utility>

namespace lox::ast {
namespace {

// The children of a `for` node, before its body.
enum ForClause : std::uint8_t { Initializer, Condition, Increment, ClauseCount };

NodeId takeLast(std::vector<NodeId>& stack) {
  const NodeId last = stack.back();
  stack.pop_back();
  return last;
}

} // namespace

NodeId TreeBuilder::add(Node node) {
  tree_.push_back(std::move(node));
  return tree_.size() - 1;
}

NodeId TreeBuilder::form(std::string_view label, std::size_t count) {
  const auto first = operands_.end() - static_cast<std::ptrdiff_t>(count);
  const NodeId node = add({label, {first, operands_.end()}});
  operands_.erase(first, operands_.end());
  return node;
}

NodeId TreeBuilder::pop() { return takeLast(operands_); }

NodeId TreeBuilder::close() { return takeLast(open_); }

void TreeBuilder::addStatement(NodeId statement, NodeId parent) {
  tree_[statement].isStatement = true;
  addChild(parent, statement);
}

void TreeBuilder::setIndex(Span) {
  const NodeId value = pop();
  assign(form("index", 2), value);
}

void TreeBuilder::define(std::string_view name) {
  const std::string_view label = tree_[operands_.back()].label;
  if (name == "super") {
    addChild(classes_.back(), form("<", 1));
  } else if (label == "fun" || label == "class") {
    addStatement(pop()); // It carries its own name.
  } else {
    addStatement(add({"var", {leaf(name), pop()}}));
  }
}

void TreeBuilder::endScope(std::span<const ClosedVariable> locals, Span) {
  const NodeId scope = close();
  const bool holdsSuper = !locals.empty() && locals.front().variable.name == "super";
  if (!holdsSuper) addStatement(scope);
}

void TreeBuilder::beginLoop(LoopKind kind, Span) {
  if (kind == LoopKind::While) {
    open_.push_back(form("while", 0));
    return;
  }
  // The scope of a `for` is already open, with the initializer in it. It becomes the loop.
  innermost().label = "for";
  while (innermost().children.size() < ClauseCount) addChild(open_.back(), form("", 0));
  tree_[innermost().children[Initializer]].isStatement = false;
}

void TreeBuilder::loopCondition(Span) {
  if (innermost().label == "for") {
    innermost().children[Condition] = pop();
  } else {
    addChild(open_.back(), pop());
  }
}

void TreeBuilder::endIncrement(Span) {
  const NodeId increment = takeLast(innermost().children);
  tree_[increment].isStatement = false;
  innermost().children[Increment] = increment;
}

void TreeBuilder::endLoop(Span) {
  if (innermost().label == "while") addStatement(close());
}

void TreeBuilder::beginFunction(const FunctionHeader& header, Span) {
  switch (header.kind) {
  case FunctionKind::Script: open_.push_back(form("script", 0)); return;
  case FunctionKind::Lambda: open_.push_back(form("lambda", 0)); break;
  case FunctionKind::Function: open_.push_back(add({"fun", {leaf(header.name)}})); break;
  case FunctionKind::Method:
  case FunctionKind::Initializer: open_.push_back(add({"method", {leaf(header.name)}})); break;
  }
  addChild(open_.back(), form("", 0)); // The parameters.
}

void TreeBuilder::parameter(Variable variable, Span) {
  const NodeId parameters = innermost().children.back();
  addChild(parameters, leaf(variable.name));
}

void TreeBuilder::beginClass(Name name, Span) {
  classes_.push_back(add({"class", {leaf(name.text)}}));
  operands_.push_back(classes_.back());
}

void TreeBuilder::endClass(Span) {
  pop();
  classes_.pop_back();
}

void TreeBuilder::setProperty(Name name, Span) {
  const NodeId value = pop();
  assign(property(pop(), name), value);
}

// The `this` that comes with `super` is not in the source, so `super` takes its place.
void TreeBuilder::getSuper(Name name, Span span) {
  const NodeId super = pop();
  operands_.back() = super;
  getProperty(name, span);
}

void TreeBuilder::invokeSuper(Name name, std::uint32_t count, Span span) {
  const NodeId super = pop();
  operands_[operands_.size() - count - 1] = super;
  invoke(name, count, span);
}

void TreeBuilder::invoke(Name name, std::uint32_t count, Span span) {
  NodeId& receiver = operands_[operands_.size() - count - 1];
  receiver = property(receiver, name);
  call(count, span);
}

} // namespace lox::ast
