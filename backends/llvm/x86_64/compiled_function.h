// The target and the convention of calling_convention.h, as LLVM is told them.
#pragma once

#include "backends/llvm/x86_64/calling_convention.h"

#include <llvm/IR/Function.h>

namespace lox::jit {

inline constexpr const char* kTriple = "x86_64-pc-linux-gnu";
inline constexpr const char* kDataLayout =
    "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128";

// Where the caller's site is among the parameters.
inline constexpr std::size_t kCallerParameter = 2 + kRegisterArguments;

// Every parameter is an i64.
inline llvm::FunctionType* compiledFunctionType(llvm::LLVMContext& context, std::size_t arity) {
  llvm::Type* word = llvm::Type::getInt64Ty(context);
  const std::vector<llvm::Type*> words(std::max(arity, kRegisterArguments) + 3, word);
  return llvm::FunctionType::get(word, words, false);
}

inline llvm::Function* makeCompiledFunction(llvm::Module& module, llvm::FunctionType* type,
                                            const llvm::Twine& name) {
  auto* function = llvm::Function::Create(type, llvm::Function::ExternalLinkage, name, module);
  // Stack traces need every frame, with its frame pointer.
  function->addFnAttr("frame-pointer", "all");
  function->addFnAttr("disable-tail-calls", "true");
  function->addFnAttr(llvm::Attribute::NoInline);
  function->addFnAttr(llvm::Attribute::NoUnwind);
  // When it merges two tests, LLVM 19 can take `fabs(x) > 0` for `x > 0`, and it makes a fabs of
  // `x > 0 ? x : 0 - x` too. It merges no test against zero in that way if denormals may count as
  // zero. They never do, so this only denies it an assumption.
  function->addFnAttr("denormal-fp-math", "ieee,dynamic");
  function->setDSOLocal(true);
  return function;
}

} // namespace lox::jit
