// LLVM's part: optimising low-level IR and turning it into machine code.
#pragma once

#include "backends/llvm/codegen/effort.h"

#include <memory>
#include <string>

namespace llvm {
class LLVMContext;
class Module;
class TargetMachine;
} // namespace llvm

namespace lox::jit {

class CodeGenerator;

// An empty module for the one target that loxc has.
std::unique_ptr<llvm::Module> makeModule(llvm::LLVMContext& context, const std::string& name);

class Pipeline {
public:
  explicit Pipeline(Effort effort);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline();

  void optimise(llvm::Module& module, bool verifies);
  // Code generation changes the module.
  std::string objectFile(llvm::Module& module);
  std::string assembly(llvm::Module& module);

private:
  Effort effort_;
  std::unique_ptr<llvm::TargetMachine> target_;
  std::unique_ptr<CodeGenerator> objects_;
};

std::string toText(const llvm::Module& module);

} // namespace lox::jit
