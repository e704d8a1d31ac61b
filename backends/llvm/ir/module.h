// The high-level IR of one source, with the tables that its operands refer to.
#pragma once

#include "backends/llvm/ir/operations.h"
#include "runtime/function.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include <optional>
#include <string>
#include <vector>

namespace lox::jit {

struct Routine;

class IrModule {
public:
  // Without `keepNames`, locals and blocks go unnamed, which is quicker.
  IrModule(std::string_view path, bool keepNames);

  llvm::Function* declare(Op op);
  llvm::Function* declare(Literal literal);
  // Every call in the IR is one or the other.
  [[nodiscard]] std::optional<Op> opOf(const llvm::Value* value) const;
  [[nodiscard]] std::optional<Literal> literalOf(const llvm::Value* value) const;
  // The constant that holds a name or the text of a string.
  llvm::GlobalVariable* text(std::string_view bytes);
  [[nodiscard]] std::string_view textOf(const llvm::Value* constant) const {
    return textOf_.lookup(constant);
  }

  // As LLVM assembly, with each site's line in a comment.
  [[nodiscard]] std::string print() const;

  llvm::LLVMContext context;
  llvm::Module module;
  std::vector<Position> positions; // By site.
  llvm::DenseMap<const llvm::Function*, Routine*> routines;

private:
  llvm::Function* declare(std::string_view name, llvm::FunctionType* type);

  llvm::DenseMap<Op, llvm::Function*> opDeclarations_;
  llvm::DenseMap<Literal, llvm::Function*> literalDeclarations_;
  llvm::DenseMap<const llvm::Function*, Op> ops_;
  llvm::DenseMap<const llvm::Function*, Literal> literals_;
  llvm::StringMap<llvm::GlobalVariable*> texts_;
  llvm::DenseMap<const llvm::Value*, std::string_view> textOf_;
};

} // namespace lox::jit
