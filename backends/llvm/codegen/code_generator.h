// LLVM's back end, set up once and used for any number of modules.
#pragma once

#include "backends/llvm/codegen/effort.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/Support/CodeGen.h>
#include <llvm/Support/raw_ostream.h>

#include <memory>
#include <string>

namespace llvm {
class TargetMachine;
} // namespace llvm

namespace lox::jit {

class CodeGenerator {
public:
  // For quick code it leaves out the passes that do not repay their time.
  CodeGenerator(llvm::TargetMachine& target, llvm::CodeGenFileType type, Effort effort);

  std::string generate(llvm::Module& module); // Changes the module.

private:
  llvm::SmallString<0> bytes_;
  llvm::raw_svector_ostream out_{bytes_};
  std::unique_ptr<llvm::legacy::PassManager> passes_;
};

} // namespace lox::jit
