// Rebuilds a Tree from the parser's events.
//
// It keeps two stacks. Expressions wait on the operand stack until an event consumes them, just as
// values do in a VM. A finished statement joins the innermost open node: a block, loop or function.
#pragma once

#include "backends/ast/tree.h"
#include "frontend/emitter.h"

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace lox::ast {

class TreeBuilder final : public Emitter {
public:
  TreeBuilder(Tree& tree, std::string_view source) : tree_(tree), files_{{source}} {}

  void nil(Span) override { pushLeaf("nil"); }
  void boolean(bool, Span span) override { pushLeaf(spelling(span)); }
  void number(double, Span span) override { pushLeaf(spelling(span)); }
  void string(std::string_view text, Span span) override;
  void unary(UnaryOp, Span span) override { reduce(spelling(span), 1); }
  void binary(BinaryOp op, Span span) override;
  void list(std::uint32_t size, Span) override { reduce("list", size); }
  void getIndex(Span) override { reduce("index", 2); }
  void setIndex(Span span) override;

  void discard(Span) override { addStatement(pop()); }
  void print(Span) override { addStatement(form("print", 1)); }

  void defineGlobal(Name name, Span) override { define(name.text); }
  void getGlobal(Name name, Span) override { pushLeaf(name.text); }
  void setGlobal(Name name, Span) override { assign(leaf(name.text), pop()); }
  void defineLocal(Variable variable, Span) override { define(variable.name); }
  void getLocal(Variable variable, Span) override { pushLeaf(variable.name); }
  void setLocal(Variable variable, Span) override { assign(leaf(variable.name), pop()); }
  void getCapture(Variable variable, Span span) override { getLocal(variable, span); }
  void setCapture(Variable variable, Span span) override { setLocal(variable, span); }

  void beginScope(Span) override { open_.push_back(form("block", 0)); }
  void endScope(std::span<const ClosedVariable> locals, Span) override;

  void beginLogical(LogicalOp, Span) override {}
  void endLogical(LogicalOp, Span span) override { reduce(spelling(span), 2); }
  void beginComma(Span) override {}
  void endComma(Span) override { reduce(",", 2); }
  void beginConditional(Span) override {}
  void elseConditional(Span) override {}
  void endConditional(Span) override { reduce("?:", 3); }

  void beginIf(Span) override { open_.push_back(form("if", 1)); }
  void beginElse(Span) override {}
  void endIf(Span) override { addStatement(close()); }

  void beginLoop(LoopKind kind, Span) override;
  void loopCondition(Span) override;
  void beginIncrement(Span) override {}
  void endIncrement(Span) override;
  void endLoop(Span) override;
  void breakLoop(std::span<const Variable>, Span) override { addStatement(form("break", 0)); }
  void continueLoop(std::span<const Variable>, Span) override { addStatement(form("continue", 0)); }

  void beginFunction(const FunctionHeader& header, Span) override;
  void parameter(Variable variable, Span) override;
  void endFunction(const FunctionSummary&, Span) override { operands_.push_back(close()); }
  void returnValue(Span) override { addStatement(form("return", 1)); }
  void returnNothing(Span) override { addStatement(form("return", 0)); }
  void call(std::uint32_t count, Span) override { reduce("call", count + 1); }

  void beginClass(Name name, Span) override;
  void inherit(Variable, Span) override { pop(); }
  void method(Name, Span) override { addStatement(pop(), classes_.back()); }
  void endClass(Span) override;
  void getProperty(Name name, Span) override { operands_.push_back(property(pop(), name)); }
  void setProperty(Name name, Span) override;
  void getSuper(Name name, Span span) override;
  void invoke(Name name, std::uint32_t count, Span span) override;
  void invokeSuper(Name name, std::uint32_t count, Span span) override;

  void duplicate(std::uint32_t count, Span) override;
  void builtin(std::string_view name, Span) override { pushLeaf(name); }
  void beginMap(Span) override { reduce("map", 0); }
  void beginEntry(Span) override {}
  void endEntry(Span) override;
  void beginIteration(const Iteration&, Span) override;
  void announceStatic(Span) override {}

  void beginTry(Span) override { open_.push_back(form("try", 0)); }
  void beginCatch(Span) override { pushLeaf(kSupplied); }
  void endTry(Span) override { addStatement(close()); }
  void throwValue(Span) override { addStatement(form("throw", 1)); }

  void beginImport(const Import& import, Span) override;
  void endImport(Span) override;

private:
  // Stands on the operand stack for a value that no expression gives: an item, or what was thrown.
  static constexpr std::string_view kSupplied = "(supplied)";

  struct File {
    std::string_view text;
    std::uint32_t base = 0;
  };

  [[nodiscard]] std::string_view spelling(Span span) const {
    return files_.back().text.substr(span.offset - files_.back().base, span.length);
  }

  NodeId add(Node node);
  NodeId leaf(std::string_view label) { return add({std::string(label), {}, true}); }
  NodeId property(NodeId object, Name name) { return add({".", {object, leaf(name.text)}}); }
  // A node whose children are the top `count` operands, which it takes.
  NodeId form(std::string_view label, std::size_t count);

  void pushLeaf(std::string_view label) { operands_.push_back(leaf(label)); }
  void reduce(std::string_view label, std::size_t count) {
    operands_.push_back(form(label, count));
  }
  void assign(NodeId target, NodeId value);
  NodeId pop();

  void define(std::string_view name);
  void addChild(NodeId parent, NodeId child) { tree_[parent].children.push_back(child); }
  void addStatement(NodeId statement) { addStatement(statement, open_.back()); }
  void addStatement(NodeId statement, NodeId parent);
  Node& innermost() { return tree_[open_.back()]; }
  NodeId close();

  Tree& tree_;
  std::vector<File> files_; // The unit, then each import that is open.
  bool isCompound_ = false; // Whether the last event was the operator of a `+=` or the like.
  std::vector<NodeId> operands_;
  std::vector<NodeId> open_;
  std::vector<NodeId> classes_;
};

} // namespace lox::ast
