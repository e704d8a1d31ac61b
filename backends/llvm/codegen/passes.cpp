// Analyses are registered by hand because PassBuilder would link every pass that LLVM has, and
// each costs time whenever the plugin is loaded.
#include "backends/llvm/codegen/passes.h"

#include <llvm/Analysis/AssumptionCache.h>
#include <llvm/Analysis/BasicAliasAnalysis.h>
#include <llvm/Analysis/BlockFrequencyInfo.h>
#include <llvm/Analysis/BranchProbabilityInfo.h>
#include <llvm/Analysis/LazyValueInfo.h>
#include <llvm/Analysis/MemoryDependenceAnalysis.h>
#include <llvm/Analysis/MemorySSA.h>
#include <llvm/Analysis/OptimizationRemarkEmitter.h>
#include <llvm/Analysis/PostDominators.h>
#include <llvm/Analysis/ProfileSummaryInfo.h>
#include <llvm/Analysis/ScalarEvolution.h>
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/Transforms/InstCombine/InstCombine.h>
#include <llvm/Transforms/Scalar/ADCE.h>
#include <llvm/Transforms/Scalar/EarlyCSE.h>
#include <llvm/Transforms/Scalar/GVN.h>
#include <llvm/Transforms/Scalar/JumpThreading.h>
#include <llvm/Transforms/Scalar/LICM.h>
#include <llvm/Transforms/Scalar/LoopPassManager.h>
#include <llvm/Transforms/Scalar/SimplifyCFG.h>

namespace lox::jit {
namespace {

using namespace llvm;

template <class... Analyses, class Manager>
void add(Manager& manager) {
  (manager.registerPass([] { return Analyses(); }), ...);
}

struct Analyses {
  explicit Analyses(TargetMachine& target) {
    add<PassInstrumentationAnalysis>(loops);
    add<PassInstrumentationAnalysis, ProfileSummaryAnalysis>(modules);
    add<PassInstrumentationAnalysis, AssumptionAnalysis, BasicAA, BlockFrequencyAnalysis,
        BranchProbabilityAnalysis, DominatorTreeAnalysis, LazyValueAnalysis, LoopAnalysis,
        MemoryDependenceAnalysis, MemorySSAAnalysis, OptimizationRemarkEmitterAnalysis,
        PostDominatorTreeAnalysis, ScalarEvolutionAnalysis, TargetLibraryAnalysis>(functions);
    functions.registerPass([&] { return target.getTargetIRAnalysis(); });
    functions.registerPass([] {
      AAManager aliases;
      aliases.registerFunctionAnalysis<BasicAA>();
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

} // namespace

void runPasses(Module& module, TargetMachine& target, bool thorough) {
  assert(!verifyModule(module, &errs()));
  FunctionPassManager passes;
  passes.addPass(SimplifyCFGPass());
  passes.addPass(EarlyCSEPass());
  passes.addPass(InstCombinePass());
  passes.addPass(JumpThreadingPass());
  if (thorough) {
    passes.addPass(GVNPass());
    passes.addPass(InstCombinePass());
    passes.addPass(JumpThreadingPass());
  }
  passes.addPass(createFunctionToLoopPassAdaptor(LICMPass(LICMOptions()), /*UseMemorySSA=*/true));
  passes.addPass(ADCEPass());
  passes.addPass(SimplifyCFGPass());

  Analyses analyses(target);
  for (Function& function : module) {
    if (function.isDeclaration() || function.hasOptNone()) continue;
    passes.run(function, analyses.functions);
    analyses.functions.clear();
  }
}

} // namespace lox::jit
