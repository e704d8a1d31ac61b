// Analyses are registered by hand because PassBuilder would link every pass that LLVM has, and
// each costs time whenever the plugin is loaded.
#include "backends/llvm/codegen/passes.h"

#include "backends/llvm/codegen/vector_boxing.h"

#include <llvm/Analysis/AssumptionCache.h>
#include <llvm/Analysis/BasicAliasAnalysis.h>
#include <llvm/Analysis/BlockFrequencyInfo.h>
#include <llvm/Analysis/BranchProbabilityInfo.h>
#include <llvm/Analysis/DemandedBits.h>
#include <llvm/Analysis/LazyValueInfo.h>
#include <llvm/Analysis/LoopAccessAnalysis.h>
#include <llvm/Analysis/MemoryDependenceAnalysis.h>
#include <llvm/Analysis/MemorySSA.h>
#include <llvm/Analysis/OptimizationRemarkEmitter.h>
#include <llvm/Analysis/PostDominators.h>
#include <llvm/Analysis/ProfileSummaryInfo.h>
#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/Analysis/ScopedNoAliasAA.h>
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/Analysis/TypeBasedAliasAnalysis.h>
#include <llvm/IR/Module.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar/ADCE.h>
#include <llvm/Transforms/Scalar/CorrelatedValuePropagation.h>
#include <llvm/Transforms/Scalar/DeadStoreElimination.h>
#include <llvm/Transforms/Scalar/EarlyCSE.h>
#include <llvm/Transforms/Scalar/GVN.h>
#include <llvm/Transforms/Scalar/IndVarSimplify.h>
#include <llvm/Transforms/Scalar/JumpThreading.h>
#include <llvm/Transforms/Scalar/LICM.h>
#include <llvm/Transforms/Scalar/LoopPassManager.h>
#include <llvm/Transforms/Scalar/LoopRotation.h>
#include <llvm/Transforms/Scalar/LoopUnrollPass.h>
#include <llvm/Transforms/Scalar/SimpleLoopUnswitch.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>
#include <llvm/Transforms/Vectorize/LoopVectorize.h>
#include <llvm/Transforms/Vectorize/SLPVectorizer.h>

namespace lox::jit {
namespace {

using namespace llvm;

template <class... Analyses, class Manager>
void add(Manager& manager) {
  (manager.registerPass([] { return Analyses(); }), ...);
}

struct Analyses {
  explicit Analyses(TargetMachine& target) {
    add<PassInstrumentationAnalysis, ShouldRunExtraSimpleLoopUnswitch>(loops);
    add<PassInstrumentationAnalysis, ProfileSummaryAnalysis>(modules);
    add<PassInstrumentationAnalysis, AssumptionAnalysis, BasicAA, BlockFrequencyAnalysis,
        BranchProbabilityAnalysis, DominatorTreeAnalysis, LazyValueAnalysis, LoopAnalysis,
        MemoryDependenceAnalysis, MemorySSAAnalysis, OptimizationRemarkEmitterAnalysis,
        PostDominatorTreeAnalysis, ScalarEvolutionAnalysis, TargetLibraryAnalysis,
        DemandedBitsAnalysis, LoopAccessAnalysis, ScopedNoAliasAA, TypeBasedAA,
        ShouldRunExtraVectorPasses>(functions);
    functions.registerPass([&] { return target.getTargetIRAnalysis(); });
    functions.registerPass([] {
      AAManager aliases;
      aliases.registerFunctionAnalysis<BasicAA>();
      aliases.registerFunctionAnalysis<ScopedNoAliasAA>(); // The vectoriser's own findings.
      aliases.registerFunctionAnalysis<TypeBasedAA>();     // The optimiser's alias classes.
      return aliases;
    });
    functions.registerPass([&] { return ModuleAnalysisManagerFunctionProxy(modules); });
    functions.registerPass([&] { return LoopAnalysisManagerFunctionProxy(loops); });
    loops.registerPass([&] { return FunctionAnalysisManagerLoopProxy(functions); });
  }

  ModuleAnalysisManager modules;
  LoopAnalysisManager loops;
  FunctionAnalysisManager functions;
};

void addHoisting(FunctionPassManager& passes) {
  passes.addPass(createFunctionToLoopPassAdaptor(LICMPass(LICMOptions()), /*UseMemorySSA=*/true));
}

// Where the JIT would move a guard ahead of its loop, an executable must keep errors in order.
void addUnswitching(FunctionPassManager& passes) {
  LoopPassManager onLoops;
  onLoops.addPass(LICMPass(LICMOptions()));
  onLoops.addPass(LoopRotatePass());
  onLoops.addPass(LICMPass(LICMOptions()));
  onLoops.addPass(SimpleLoopUnswitchPass());
  passes.addPass(createFunctionToLoopPassAdaptor(std::move(onLoops), /*UseMemorySSA=*/true));
  passes.addPass(SimplifyCFGPass());
}

void addLoopPasses(FunctionPassManager& passes) {
  passes.addPass(createFunctionToLoopPassAdaptor(LoopRotatePass()));
  addHoisting(passes);
  passes.addPass(createFunctionToLoopPassAdaptor(IndVarSimplifyPass()));
  passes.addPass(GVNPass());
  passes.addPass(DSEPass());
  passes.addPass(SimplifyCFGPass());
  passes.addPass(createFunctionToLoopPassAdaptor(LoopRotatePass()));
  passes.addPass(LoopVectorizePass());
  passes.addPass(InstCombinePass());
  passes.addPass(SimplifyCFGPass());
  passes.addPass(SLPVectorizerPass());
  passes.addPass(LoopUnrollPass());
  passes.addPass(InstCombinePass());
}

} // namespace

void runPasses(Module& module, TargetMachine& target, Effort effort) {
  FunctionPassManager passes;
  // A few more instructions are a fair price for making `a and b` one branch.
  constexpr int kInstructionsForABranch = 6;
  SimplifyCFGOptions merging;
  if (effort != Effort::Quick) merging.bonusInstThreshold(kInstructionsForABranch);
  passes.addPass(SimplifyCFGPass(merging));
  passes.addPass(EarlyCSEPass(/*UseMemorySSA=*/effort != Effort::Quick));
  passes.addPass(InstCombinePass());
  passes.addPass(JumpThreadingPass());
  if (effort != Effort::Quick) {
    passes.addPass(CorrelatedValuePropagationPass());
    passes.addPass(GVNPass());
    passes.addPass(InstCombinePass());
    passes.addPass(JumpThreadingPass());
    passes.addPass(SimplifyCFGPass());
  }
  if (effort == Effort::Executable) addUnswitching(passes);
  if (effort != Effort::Quick) addLoopPasses(passes);
  addHoisting(passes);
  passes.addPass(ADCEPass());
  passes.addPass(SimplifyCFGPass());

  Analyses analyses(target);
  for (Function& function : module) {
    if (function.isDeclaration() || function.hasOptNone()) continue;
    passes.run(function, analyses.functions);
    analyses.functions.clear();
    if (effort != Effort::Quick) boxInVectorRegisters(function);
  }
}

} // namespace lox::jit
