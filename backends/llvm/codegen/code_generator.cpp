#include "backends/llvm/codegen/code_generator.h"

#include "backends/llvm/x86_64/frame_map_pass.h"
#include "backends/llvm/x86_64/target_passes.h"

#include <llvm/Pass.h>
#include <llvm/PassInfo.h>
#include <llvm/Target/TargetMachine.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace lox::jit {
namespace {

// clang-format off
constexpr auto kSkipped = std::to_array<std::string_view>({
    // For what quick code never holds: vectors, atomics, exceptions, debug information and so on.
    // They find nothing, but many have an analysis computed first.
    "atomic-expand", "callbrprepare", "dwarf-eh-prepare", "expand-large-div-rem",
    "expand-large-fp-convert", "expand-memcmp", "expand-reductions", "expandvp", "gc-lowering",
    "indirectbr-expand", "interleaved-access", "livedebugvalues", "lower-constant-intrinsics",
    "mergeicmps", "partially-inline-libcalls", "removeredundantdebugvalues", "replace-with-veclib",
    "safe-stack", "scalarize-masked-mem-intrin", "scoped-noalias-aa", "shadow-stack-gc-lowering",
    "stack-frame-layout", "tbaa", "tlshoist",
    // Optimisations whose absence the benchmarks do not notice.
    "canon-freeze", "dead-mi-elimination", "detect-dead-lanes", "early-ifcvt",
    "early-tailduplication", "loop-reduce", "lrshrink", "machine-combiner", "machine-cp",
    "machine-latecleanup", "machine-scheduler", "machinelicm", "opt-phis", "post-RA-sched",
    "postra-machine-sink", "regallocscoringpass", "rename-independent-subregs", "stack-coloring",
    "stack-slot-coloring", "tailduplication",
});
// clang-format on

// Sees each pass as the target offers it.
class TrimmedPasses final : public llvm::legacy::PassManager {
public:
  explicit TrimmedPasses(bool inHurry) : inHurry_(inHurry) {}

  void add(llvm::Pass* pass) override {
    const llvm::PassInfo* info = llvm::Pass::lookupPassInfo(pass->getPassID());
    const std::string_view name = info != nullptr ? info->getPassArgument() : "";
    if (name == "stackmap-liveness")
      PassManager::add(makeFrameMapPass()); // No code moves after it.
    const bool isSkipped =
        llvm::is_contained(kSkipped, name) || llvm::is_contained(kSkippedTargetPasses, name);
    if (name == kPassThatPushesArguments || (inHurry_ && isSkipped))
      delete pass;
    else
      PassManager::add(pass);
  }

private:
  bool inHurry_;
};

} // namespace

CodeGenerator::CodeGenerator(llvm::TargetMachine& target, llvm::CodeGenFileType type, Effort effort)
    : passes_(std::make_unique<TrimmedPasses>(effort == Effort::Quick)) {
  target.addPassesToEmitFile(*passes_, out_, nullptr, type);
}

std::string CodeGenerator::generate(llvm::Module& module) {
  bytes_.clear();
  passes_->run(module);
  return std::string(bytes_);
}

} // namespace lox::jit
