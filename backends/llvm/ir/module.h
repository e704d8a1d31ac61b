// The high-level IR of one source, with the tables that its operands refer to.
#pragma once

#include "backends/llvm/ir/operations.h"
#include "runtime/function.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/StringMap.h>
#include <llvm/IR/LLVMContext.h>
#include <llvm/IR/Module.h>

#include <array>
#include <string>
#include <vector>

namespace lox::jit {

struct Routine;

class IrModule {
public:
  // Without `keepNames`, locals and blocks go unnamed, which is quicker.
  IrModule(std::string_view path, bool keepNames);

  llvm::Function* declare(Op op);
  [[nodiscard]] Op opOf(const llvm::Function* declaration) const {
    return ops_.lookup(declaration);
  }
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
  std::array<llvm::Function*, std::size(kOperations)> declarations_{};
  llvm::DenseMap<const llvm::Function*, Op> ops_;
  llvm::StringMap<llvm::GlobalVariable*> texts_;
  llvm::DenseMap<const llvm::Value*, std::string_view> textOf_;
};

// Whether the operation's first operand is a site.
constexpr bool hasSite(Op op) {
  return kOperations[static_cast<std::size_t>(op)].signature.find(":s") != std::string_view::npos;
}

} // namespace lox::jit
