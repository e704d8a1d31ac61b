// The high-level IR of some functions, with the tables that its operands refer to.
#pragma once

#include "backends/llvm/ir/operations.h"
#include "runtime/function.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include <optional>
#include <string>
#include <vector>

namespace lox::jit {

struct Routine;

// What an operation has besides its values.
struct SiteDetails {
  Position position;
  Symbol* name = nullptr;
  Routine* routine = nullptr;
};

class IrModule {
public:
  // Without `keepNames`, nothing is named and no text is spelled out, which is quicker.
  IrModule(std::string_view path, bool keepNames);

  llvm::Function* declare(Op op);
  llvm::Function* declare(Literal literal);
  // Every call in the IR is one or the other.
  [[nodiscard]] std::optional<Op> opOf(const llvm::Value* value) const;
  [[nodiscard]] std::optional<Literal> literalOf(const llvm::Value* value) const;
  // The constant that holds a name or the text of a string.
  llvm::GlobalVariable* text(Symbol& symbol);
  [[nodiscard]] Symbol* symbolOf(const llvm::Value* constant) const {
    return symbols_.lookup(constant);
  }
  // `i64 (i64 closure, i64 this, i64 parameters...)`, with no body until buildIr gives it one.
  llvm::Function* functionOf(Routine& routine);
  // The operands that show a reader the next site's number, and its name or routine if it has one.
  // Without `keepNames` they are all zero, since each distinct constant is dear to make.
  llvm::SmallVector<llvm::Value*> operandsFor(const SiteDetails& site);

  // As LLVM assembly, with each site's line in a comment.
  [[nodiscard]] std::string print() const;

  llvm::LLVMContext context;
  llvm::Module module;
  llvm::DenseMap<const llvm::Value*, SiteDetails> sites; // Of each call that has one.

private:
  llvm::Function* declare(std::string_view name, llvm::FunctionType* type);

  llvm::DenseMap<Op, llvm::Function*> opDeclarations_;
  llvm::DenseMap<Literal, llvm::Function*> literalDeclarations_;
  llvm::DenseMap<const llvm::Function*, Op> ops_;
  llvm::DenseMap<const llvm::Function*, Literal> literals_;
  llvm::DenseMap<const Symbol*, llvm::GlobalVariable*> texts_;
  llvm::DenseMap<const llvm::Value*, Symbol*> symbols_;
  llvm::DenseMap<const Routine*, llvm::Function*> functions_;
};

} // namespace lox::jit
