#include "backends/llvm/codegen/pipeline.h"

#include "backends/llvm/codegen/code_generator.h"
#include "backends/llvm/codegen/passes.h"

#include <llvm/IR/Module.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/SubtargetFeature.h>

#include <mutex>

namespace lox::jit {
namespace {

constexpr const char* kTriple = "x86_64-pc-linux-gnu";
constexpr const char* kDataLayout =
    "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-i128:128-f80:128-n8:16:32:64-S128";

std::string hostFeatures() {
  llvm::SubtargetFeatures features;
  for (const auto& feature : llvm::sys::getHostCPUFeatures())
    features.AddFeature(feature.first(), feature.second);
  return features.getString();
}

} // namespace

std::unique_ptr<llvm::Module> makeModule(llvm::LLVMContext& context, const std::string& name) {
  auto module = std::make_unique<llvm::Module>(name, context);
  module->setTargetTriple(kTriple);
  module->setDataLayout(kDataLayout);
  return module;
}

Pipeline::Pipeline(Use use) : use_(use) {
  static std::once_flag initialised;
  std::call_once(initialised, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  std::string error;
  const bool forHost = use == Use::Jit;
  target_.reset(llvm::TargetRegistry::lookupTarget(kTriple, error)
                    ->createTargetMachine(
                        kTriple, forHost ? llvm::sys::getHostCPUName() : "x86-64-v2",
                        forHost ? hostFeatures() : "", options, llvm::Reloc::PIC_,
                        llvm::CodeModel::Small,
                        forHost ? llvm::CodeGenOptLevel::Less : llvm::CodeGenOptLevel::Default));
}

Pipeline::~Pipeline() = default;

void Pipeline::optimise(llvm::Module& module) {
  runPasses(module, *target_, /*thorough=*/use_ == Use::Executable);
}

std::string Pipeline::objectFile(llvm::Module& module) {
  if (!objects_)
    objects_ = std::make_unique<CodeGenerator>(*target_, llvm::CodeGenFileType::ObjectFile,
                                               use_ == Use::Jit);
  return objects_->generate(module);
}

std::string Pipeline::assembly(llvm::Module& module) {
  return CodeGenerator(*target_, llvm::CodeGenFileType::AssemblyFile, use_ == Use::Jit)
      .generate(module);
}

std::string toText(const llvm::Module& module) {
  std::string text;
  llvm::raw_string_ostream(text) << module;
  return text;
}

} // namespace lox::jit
