// Builds an Index from the parser's events. indexer.cpp follows values and control, and
// indexer_names.cpp binds names.
#pragma once

#include "frontend/listener.h"
#include "tools/check/index.h"
#include "tools/check/reachability.h"

#include <map>
#include <optional>
#include <set>
#include <unordered_map>
#include <utility>

namespace lox::check {

class Indexer final : public Listener {
public:
  explicit Indexer(Index& index) : index_(index), flow_(index.unreachable) {}

  // After the last event.
  void finish();

private:
  struct Operand {
    Id expression = kNoId;
    bool mayAct = false; // Whether its last step is a call or an assignment.
    bool isTrue = false; // The literal.
    Span spelledAt{};    // The name that it ends with, or the comma that gave it.
    std::optional<std::uint32_t> commaChain{};
  };

  struct Statement {
    TokenKind first;
    Span start;
    Id declaration = kNoId;
  };

  struct OpenFunction {
    Id function;
    Span name;
    Id self; // The expression for `this`, its own or that of a method around it.
  };

  // By Variable::id. `this` and `super` have a value instead of a symbol.
  struct Local {
    Id symbol = kNoId;
    Id value = kNoId;
  };

  // indexer.cpp
  void beginStatement(TokenKind first, Span) override;
  void endStatement(Span last) override;
  void nil(Span) override { push(); }
  void boolean(bool value, Span) override { push({.isTrue = value}); }
  void number(double, Span) override { push(); }
  void string(std::string_view, Span) override;
  void unary(UnaryOp, Span) override { replace(1); }
  void binary(BinaryOp, Span) override;
  void list(std::uint32_t size, Span) override { replace(size, literal(types::kList)); }
  void beginMap(Span) override { push(literal(types::kMap)); }
  void beginEntry(Span) override {}
  void endEntry(Span) override { drop(2); }
  void getIndex(Span) override { replace(2); }
  void setIndex(Span) override { replace(3, {.mayAct = true}); }
  void duplicate(std::uint32_t count, Span) override;
  void builtin(std::string_view, Span) override;
  void call(std::uint32_t count, Span) override;
  void discard(Span) override;
  void print(Span) override { drop(1); }
  void beginLogical(LogicalOp, Span) override { drop(1); }
  void endLogical(LogicalOp, Span) override { push({.mayAct = pop().mayAct}); }
  void beginComma(Span) override;
  void endComma(Span) override;
  void beginConditional(Span) override { drop(1); }
  void elseConditional(Span) override {}
  void endConditional(Span) override;
  void beginIf(Span) override;
  void beginElse(Span) override { flow_.nextBranch(); }
  void endIf(Span) override { flow_.endBranches(); }
  void beginLoop(LoopKind, Span) override { flow_.beginLoop(); }
  void beginIteration(const Iteration&, Span) override;
  void loopCondition(Span) override;
  void beginIncrement(Span) override {}
  void endIncrement(Span) override {}
  void endLoop(Span) override { flow_.endLoop(); }
  void breakLoop(std::span<const Variable>, Span) override { flow_.breakLoop(); }
  void continueLoop(std::span<const Variable>, Span) override { flow_.jump(); }
  void returnValue(Span) override;
  void returnNothing(Span) override { flow_.jump(); }
  void throwValue(Span where) override { returnValue(where); }
  void beginTry(Span) override { flow_.beginBranches(); }
  void beginCatch(Span) override;
  void endTry(Span) override { flow_.endBranches(); }

  void push(const Operand& operand) { operands_.push_back(operand); }
  void push() { operands_.emplace_back(); }
  Operand pop();
  void drop(std::size_t count);
  void replace(std::size_t count, const Operand& result);
  void replace(std::size_t count) { replace(count, Operand()); }
  Id add(const Expression& expression);
  Operand literal(Types types) { return {add({.types = types})}; }
  [[nodiscard]] bool isString(const Operand& operand) const;
  void noteCall(const Operand& callee, std::uint32_t count, Span opening);
  void noteDiscard(const Operand& value, Span comma, std::uint32_t chain);

  // indexer_names.cpp
  std::uint32_t announceName(std::string_view, Span) override;
  void defineGlobal(Name, Span) override;
  void getGlobal(Name, Span) override;
  void setGlobal(Name, Span) override;
  void defineLocal(Variable, Span) override;
  void getLocal(Variable, Span) override;
  void setLocal(Variable, Span) override;
  void getCapture(Variable variable, Span where) override { getLocal(variable, where); }
  void setCapture(Variable variable, Span where) override { setLocal(variable, where); }
  void endScope(std::span<const ClosedVariable>, Span) override;
  void beginFunction(const FunctionHeader&, Span) override;
  void parameter(Variable, Span) override;
  void endFunction(const FunctionSummary&, Span) override;
  void beginClass(Name, Span) override;
  void inherit(Variable super, Span) override;
  void announceStatic(Span) override {}
  void method(Name, Span) override;
  void endClass(Span) override;
  void getProperty(Name, Span) override;
  void setProperty(Name, Span) override;
  void getSuper(Name, Span) override;
  void invoke(Name, std::uint32_t count, Span) override;
  void invokeSuper(Name, std::uint32_t count, Span) override;
  void importPath(const Module*, bool hasAlias, Span) override;
  void declareAlias(std::string_view, const Module*, Span) override;
  void useAlias(std::string_view, const Module*, Span) override;
  void beginImport(const Import&, Span) override;
  void endImport(Span) override;

  // These give kNoId for what is no name.
  Id newSymbol(Symbol::Kind kind, std::string_view name, std::string_view qualifier = {});
  Id globalSymbol(Name name);
  Id propertySymbol(Name name);
  Id aliasSymbol(std::string_view alias);
  Local& local(Variable variable);

  Id newMention(Span where);
  void declare(Id mention, Declaration declaration);
  void declareVariable(Id mention, Id symbol);
  Operand use(Id mention, Mention::Use how, const Expression& named);
  void declareField(Name name, const Operand& receiver, const Operand& value);
  Operand superMethod(Name name, const Operand& superclass);

  Index& index_;
  Reachability flow_;
  std::vector<Operand> operands_;
  std::vector<Statement> statements_;
  std::vector<OpenFunction> functions_;
  std::vector<Id> classes_;
  std::set<std::pair<Id, Id>> members_; // Each class, with each symbol that it declares.
  std::vector<Local> locals_;
  std::unordered_map<std::string_view, Id> globals_; // By their qualified names.
  std::unordered_map<std::string_view, Id> properties_;
  std::map<std::pair<std::string_view, std::string_view>, Id> aliases_; // By qualifier and name.
  std::vector<std::string_view> qualifiers_{""};                        // Of the open files.
  Span lastFunctionEnd_;
  std::optional<Role> roleOfNextLocal_;
  bool nextNameIsUnknowable_ = false; // It is a member of a module that could not be imported.
};

} // namespace lox::check
