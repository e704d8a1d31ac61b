#include "backends/llvm/codegen/code_generator.h"

#include "backends/llvm/x86_64/frame_map_pass.h"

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
    "indirectbr-expand", "interleaved-access", "livedebugvalues", "lower-amx-intrinsics",
    "lower-amx-type", "lower-constant-intrinsics", "lowertilecopy", "mergeicmps",
    "partially-inline-libcalls", "removeredundantdebugvalues", "replace-with-veclib", "safe-stack",
    "scalarize-masked-mem-intrin", "scoped-noalias-aa", "shadow-stack-gc-lowering",
    "stack-frame-layout", "tbaa", "tileconfig", "tilepreconfig", "tlshoist", "x86-lvi-load",
    "x86-partial-reduction", "x86-slh",
    // Optimisations whose absence the benchmarks do not notice.
    "canon-freeze", "dead-mi-elimination", "detect-dead-lanes", "early-ifcvt",
    "early-tailduplication", "loop-reduce", "lrshrink", "machine-combiner", "machine-cp",
    "machine-latecleanup", "machine-scheduler", "machinelicm", "opt-phis", "post-RA-sched",
    "postra-machine-sink", "regallocscoringpass", "rename-independent-subregs", "stack-coloring",
    "stack-slot-coloring", "tailduplication", "x86-avoid-SFB", "x86-cmov-conversion",
    "x86-domain-reassignment", "x86-execution-domain-fix", "x86-fixup-LEAs", "x86-fixup-bw-insts",
    "x86-optimize-LEAs",
});
// clang-format on

// Sees each pass as the target offers it.
class Passes final : public llvm::legacy::PassManager {
public:
  explicit Passes(bool inHurry) : inHurry_(inHurry) {}

  void add(llvm::Pass* pass) override {
    const llvm::PassInfo* info = llvm::Pass::lookupPassInfo(pass->getPassID());
    const std::string_view name = info != nullptr ? info->getPassArgument() : "";
    if (name == "stackmap-liveness")
      PassManager::add(makeFrameMapPass()); // No code moves after it.
    const bool pushesArguments = name == "x86-cf-opt";
    if (pushesArguments || (inHurry_ && std::ranges::find(kSkipped, name) != kSkipped.end()))
      delete pass;
    else
      PassManager::add(pass);
  }

private:
  bool inHurry_;
};

} // namespace

CodeGenerator::CodeGenerator(llvm::TargetMachine& target, llvm::CodeGenFileType type, Effort effort)
    : passes_(std::make_unique<Passes>(effort == Effort::Quick)) {
  target.addPassesToEmitFile(*passes_, out_, nullptr, type);
}

std::string CodeGenerator::generate(llvm::Module& module) {
  bytes_.clear();
  passes_->run(module);
  return std::string(bytes_);
}

} // namespace lox::jit
