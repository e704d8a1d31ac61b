#include "backends/llvm/codegen/pipeline.h"

#include "backends/llvm/codegen/code_generator.h"
#include "backends/llvm/codegen/passes.h"
#include "backends/llvm/x86_64/compiled_function.h"
#include "backends/llvm/x86_64/processor.h"
#include "runtime/verification.h"

#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/SubtargetFeature.h>

#include <mutex>

namespace lox::jit {
namespace {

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

Pipeline::Pipeline(Effort effort) : effort_(effort) {
  static std::once_flag initialised;
  std::call_once(initialised, [] {
    llvm::InitializeNativeTarget();
    llvm::InitializeNativeTargetAsmPrinter();
  });
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  std::string error;
  const bool forHost = effort != Effort::Executable;
  target_.reset(
      llvm::TargetRegistry::lookupTarget(kTriple, error)
          ->createTargetMachine(kTriple, forHost ? llvm::sys::getHostCPUName() : kExecutableCpu,
                                forHost ? hostFeatures() : "", options, llvm::Reloc::PIC_,
                                llvm::CodeModel::Small,
                                effort == Effort::Quick ? llvm::CodeGenOptLevel::Less
                                                        : llvm::CodeGenOptLevel::Default));
}

Pipeline::~Pipeline() = default;

void Pipeline::optimise(llvm::Module& module, bool verifies) {
  runPasses(module, *target_, effort_);
  std::string fault;
  if (llvm::raw_string_ostream out(fault); verifies && llvm::verifyModule(module, &out))
    failVerification("the optimised IR of " + module.getName().str(), fault);
}

std::string Pipeline::objectFile(llvm::Module& module) {
  if (!objects_)
    objects_ =
        std::make_unique<CodeGenerator>(*target_, llvm::CodeGenFileType::ObjectFile, effort_);
  return objects_->generate(module);
}

std::string Pipeline::assembly(llvm::Module& module) {
  return CodeGenerator(*target_, llvm::CodeGenFileType::AssemblyFile, effort_).generate(module);
}

std::string toText(const llvm::Module& module) {
  std::string text;
  llvm::raw_string_ostream(text) << module;
  return text;
}

} // namespace lox::jit
