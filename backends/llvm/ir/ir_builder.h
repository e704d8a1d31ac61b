// Builds the IR of one function from a stack of operands.
//
// The value of `and` and `or` stays open for as long as it can: its short-circuit edges have no
// target yet. If a condition consumes it, they go straight to that condition's targets. If anything
// else happens first, they meet in a phi.
#pragma once

#include "backends/llvm/ir/module.h"

#include <llvm/IR/IRBuilder.h>

#include <vector>

namespace lox::jit {

class IrBuilder {
public:
  // One way out of a branch, whose target is still to be chosen.
  struct Edge {
    llvm::BranchInst* branch;
    unsigned successor;
    llvm::Value* value; // What the expression is worth along it.
  };
  using Edges = std::vector<Edge>;
  struct Split {
    Edges whenTrue;
    Edges whenFalse;
  };

  IrBuilder(IrModule& module, llvm::Function* function);

  void push(llvm::Value* value) { stack_.push_back(value); }
  llvm::Value* pop();
  llvm::Value* top();
  std::vector<llvm::Value*> pop(std::size_t count);

  llvm::CallInst* literal(Literal literal, llvm::ArrayRef<llvm::Value*> operands = {});
  llvm::CallInst* call(Op op, llvm::ArrayRef<llvm::Value*> operands = {});
  llvm::CallInst* call(Op op, const SiteDetails& site, llvm::ArrayRef<llvm::Value*> operands = {});
  llvm::AllocaInst* variable(std::string_view name);
  // For plain instructions.
  llvm::IRBuilder<>& here();

  // Each of these ends the current block.
  Split branch(); // On the top of the stack, which it pops.
  Edge jump(llvm::Value* value = nullptr);
  void returnValue(llvm::Value* value);

  // Starts a block, at the end of the function, that the edges lead to.
  llvm::BasicBlock* join(const Edges& edges, const char* name);
  // The same, and pushes the value that they bring.
  void joinValue(const Edges& edges, const char* name);
  static void aim(const Edges& edges, llvm::BasicBlock* target);
  // Adds short-circuit edges to the value on top of the stack.
  void keepOpen(Edges edges, bool truth);

  [[nodiscard]] llvm::Function* function() const { return function_; }

private:
  void close();

  IrModule& module_;
  llvm::Function* function_;
  llvm::IRBuilder<> builder_;
  llvm::AllocaInst* lastVariable_ = nullptr;
  std::vector<llvm::Value*> stack_;
  Split open_;
};

} // namespace lox::jit
