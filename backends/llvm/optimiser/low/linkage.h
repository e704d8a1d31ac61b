// How low-level IR names what is outside it. In the JIT each thing is a constant address; an
// executable has them in data that it sets up when it starts.
#pragma once

#include "backends/llvm/ir/program.h"
#include "backends/llvm/support/entries.h"

#include <llvm/IR/IRBuilder.h>

namespace lox::jit {

struct DeclaredClass;

class Linkage {
public:
  virtual ~Linkage() = default;

  // Whether the code will run in this process, so that its objects and feedback mean something.
  [[nodiscard]] virtual bool isLive() const = 0;

  // Each of these is a pointer.
  virtual llvm::Value* site(llvm::IRBuilder<>& builder, const Site& site, const Step& step) = 0;
  virtual llvm::Value* prototype(llvm::IRBuilder<>& builder, const Routine& routine) = 0;
  virtual llvm::Value* global(llvm::IRBuilder<>& builder, const Global& global) = 0;
  virtual llvm::Value* object(llvm::IRBuilder<>& builder, Object* object) = 0;
  virtual llvm::Value* native(llvm::IRBuilder<>& builder, const NativeInfo& info) = 0;
  virtual llvm::Value* freeRuns(llvm::IRBuilder<>& builder) = 0;
  virtual llvm::Value* sharedCache(llvm::IRBuilder<>& builder) = 0;
  virtual llvm::Value* stackLimit(llvm::IRBuilder<>& builder) = 0;
  // A function of the runtime or of the C library.
  virtual llvm::Value* function(llvm::IRBuilder<>& builder, const char* name, const void* code,
                                llvm::FunctionType* type) = 0;
  // The routine's only code, or null if calls must go through its entry to find the best tier.
  virtual llvm::Constant* code(const Routine& routine) = 0;

  // For the classes that have been inferred. Null where there is no inference.
  virtual llvm::Constant* layout(const DeclaredClass&) { return nullptr; } // A FixedLayout.
  // A word for the one closure of a static class's method.
  virtual llvm::Constant* closureWord(const Routine&) { return nullptr; }
};

} // namespace lox::jit
