// Hands out references to the scopes and objects of a program that stands still, and expands them.
// An object stays alive for as long as its reference does.
#pragma once

#include "backends/bytecode/debug/debugger.h"
#include "tools/dap/debuggee.h"

#include <functional>
#include <unordered_map>
#include <variant>

namespace lox {
struct List;
} // namespace lox

namespace lox::tools::dap {

class Inspector {
public:
  Inspector(Runtime& runtime, const bytecode::Debugger& debugger);

  std::vector<Scope> scopesOf(const bytecode::ActiveCall& call);
  std::vector<Variable> childrenOf(Reference parent, Children wanted, Page page);
  Variable describe(Value value);
  // Ends every reference. None is given out again, so a stale one is refused.
  void forget();

private:
  using Values = std::vector<bytecode::NamedValue>;
  // A scope is read each time that it is asked for, since an evaluation may change it.
  using Parent = std::variant<Value, std::function<Values()>>;

  Variable variableOf(const bytecode::NamedValue& named);
  [[nodiscard]] Values namedChildrenOf(const Parent& parent) const;
  Reference add(Parent parent);
  Reference referenceTo(Value object);

  Runtime& runtime_;
  const bytecode::Debugger& debugger_;
  List* alive_;
  Reference first_ = 1; // That of the first of `parents_`.
  std::vector<Parent> parents_;
  std::unordered_map<const Object*, Reference> known_;
};

} // namespace lox::tools::dap
