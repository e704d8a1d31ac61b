#include "backends/ast/tree_builder.h"

#include <array>
#include <cstdio>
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

// As it would be written between single quotes.
std::string quote(std::string_view text) {
  constexpr std::string_view kSpecial = "\n\t\r\\'$";
  constexpr std::string_view kLetters = "ntr\\'$";
  std::string quoted = "'";
  for (const char c : text) {
    std::array<char, sizeof "\\xFF"> escape{c};
    if (const std::size_t at = kSpecial.find(c); at != std::string_view::npos)
      escape = {'\\', kLetters[at]};
    else if (static_cast<unsigned char>(c) < ' ')
      std::snprintf(escape.data(), escape.size(), "\\x%02X", static_cast<unsigned char>(c));
    quoted += escape.data();
  }
  return quoted + "'";
}

} // namespace

NodeId TreeBuilder::add(Node node) {
  tree_.push_back(std::move(node));
  return tree_.size() - 1;
}

NodeId TreeBuilder::form(std::string_view label, std::size_t count) {
  const auto first = operands_.end() - static_cast<std::ptrdiff_t>(count);
  const NodeId node = add({std::string(label), {first, operands_.end()}});
  operands_.erase(first, operands_.end());
  return node;
}

NodeId TreeBuilder::pop() { return takeLast(operands_); }

NodeId TreeBuilder::close() { return takeLast(open_); }

void TreeBuilder::addStatement(NodeId statement, NodeId parent) {
  tree_[statement].isStatement = true;
  addChild(parent, statement);
}

void TreeBuilder::string(std::string_view text, Span span) {
  pushLeaf(spelling(span).starts_with('"') ? std::string(spelling(span)) : quote(text));
}

// An interpolation's `+` is not in the source, and that of `+=` has its `=` just after its span.
void TreeBuilder::binary(BinaryOp op, Span span) {
  const std::string_view withNext = spelling({span.offset, 2, span.line});
  isCompound_ = span.length == 1 && withNext.size() == 2 && withNext.back() == '=';
  reduce(isCompound_ ? withNext : op == BinaryOp::Add ? "+" : spelling(span), 2);
}

// The node of a `+=` has its target already.
void TreeBuilder::assign(NodeId target, NodeId value) {
  operands_.push_back(std::exchange(isCompound_, false) ? value : add({"=", {target, value}}));
}

void TreeBuilder::duplicate(std::uint32_t count, Span) {
  for (std::uint32_t done = 0; done < count; ++done)
    operands_.push_back(operands_[operands_.size() - count]);
}

void TreeBuilder::endEntry(Span) {
  const NodeId entry = form(":", 2);
  addChild(operands_.back(), entry);
}

void TreeBuilder::setIndex(Span) {
  const NodeId value = pop();
  assign(form("index", 2), value);
}

void TreeBuilder::define(std::string_view name) {
  const std::string label = tree_[operands_.back()].label;
  if (label == kSupplied) {
    // The scope is already open, and becomes the `catch`, or the variable and body of the loop.
    pop();
    const bool catches = tree_[open_[open_.size() - 2]].label == "try";
    innermost().label = catches ? "catch" : "each";
    addChild(open_.back(), leaf(name));
  } else if (name == "super") {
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
  if (tree_[scope].label == "each") {
    std::vector<NodeId>& loop = innermost().children; // It has only its sequence so far.
    loop = {tree_[scope].children[0], loop[0], tree_[scope].children[1]};
  } else if (!holdsSuper) {
    addStatement(scope);
  }
}

void TreeBuilder::beginIteration(const Iteration&, Span) {
  innermost().label = "for-in";
  addChild(open_.back(), pop());
  pushLeaf(kSupplied);
}

// The imported file's statements go into a node that nothing shows.
void TreeBuilder::beginImport(const Import& import, Span) {
  pushLeaf(import.spelling);
  if (!import.alias.empty()) pushLeaf(import.alias);
  addStatement(form("import", import.alias.empty() ? 1 : 2));
  files_.push_back({import.text, import.base});
  open_.push_back(form("module", 0));
}

void TreeBuilder::endImport(Span) {
  close();
  files_.pop_back();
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
  case FunctionKind::TryBlock: // Not for this backend.
  case FunctionKind::Lambda: open_.push_back(form("lambda", 0)); break;
  case FunctionKind::Function: open_.push_back(add({"fun", {leaf(header.name)}})); break;
  case FunctionKind::StaticMethod: open_.push_back(add({"static", {leaf(header.name)}})); break;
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
void TreeBuilder::getSuper(Name, Span span) {
  const NodeId super = pop();
  operands_.back() = super;
  getProperty({spelling(span)}, span);
}

void TreeBuilder::invokeSuper(Name, std::uint32_t count, Span span) {
  const NodeId super = pop();
  operands_[operands_.size() - count - 1] = super;
  invoke({spelling(span)}, count, span);
}

void TreeBuilder::invoke(Name name, std::uint32_t count, Span span) {
  NodeId& receiver = operands_[operands_.size() - count - 1];
  receiver = property(receiver, name);
  call(count, span);
}

} // namespace lox::ast
