#include "backends/llvm/aot/image_code.h"

#include "backends/llvm/aot/image_linkage.h"
#include "backends/llvm/inference/inference.h"
#include "backends/llvm/optimiser/translation.h"

#include <llvm/IR/Module.h>

namespace lox::jit {
namespace {

// Beyond this LLVM's optimiser takes far more than linear time, so it is told to keep out.
constexpr std::size_t kMaxOptimisedSize = 5000;
// A larger program would take minutes with the fuller inlining.
constexpr std::size_t kMaxStepsInFull = 10'000;

// Even then, code generation takes the square of a block's length.
void leaveUnoptimised(llvm::Function& function) {
  constexpr std::size_t kLongestBlock = 200;
  function.addFnAttr(llvm::Attribute::OptimizeNone);
  std::vector<llvm::Instruction*> cuts;
  for (llvm::BasicBlock& block : function) {
    std::size_t length = 0;
    for (llvm::Instruction& instruction :
         llvm::make_range(block.getFirstInsertionPt(), block.end()))
      if (++length % kLongestBlock == 0) cuts.push_back(&instruction);
  }
  for (llvm::Instruction* cut : llvm::reverse(cuts)) cut->getParent()->splitBasicBlock(cut);
}

} // namespace

void translateWholeProgram(Program& program, llvm::Module& module) {
  const std::unique_ptr<Inference> inference = infer(program);
  ImageLinkage linkage(program, inference.get(), module);
  std::size_t steps = 0;
  for (const Routine& routine : program.routines) steps += routine.body->steps.size();

  Request request;
  request.program = &program;
  request.isFull = steps <= kMaxStepsInFull;
  request.hasEstimates = true;
  request.inference = inference.get();
  std::size_t largestFrame = 0;
  for (Routine& routine : program.routines) {
    llvm::Function* function = linkage.functionOf(routine);
    request.routine = &routine;
    const Translation translation = translate(request, function, linkage);
    if (translation.size > kMaxOptimisedSize) leaveUnoptimised(*function);
    const std::size_t frameBytes =
        routine.body->operands.size() * sizeof(Value) + kCopiesInFrame * translation.inlinedBytes;
    if (routine.mayRecur()) largestFrame = std::max(largestFrame, frameBytes);
  }
  linkage.finish(largestFrame);
}

} // namespace lox::jit
