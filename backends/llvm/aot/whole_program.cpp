#include "backends/llvm/aot/whole_program.h"

#include "backends/llvm/aot/image_linkage.h"
#include "backends/llvm/codegen/pipeline.h"
#include "backends/llvm/optimiser/translation.h"

#include <llvm/IR/Module.h>

namespace lox::jit {
namespace {

// Beyond this LLVM's optimiser takes far more than linear time, so it is told to keep out.
constexpr std::size_t kMaxOptimisedSize = 5000;

} // namespace

std::string compileWholeProgram(Program& program, const std::string& name, Product product) {
  llvm::LLVMContext context;
  context.setDiscardValueNames(product == Product::ObjectFile);
  const auto module = makeModule(context, name);
  ImageLinkage linkage(program, *module);
  std::size_t largestFrame = 0;
  for (Routine& routine : program.routines) {
    llvm::Function* function = linkage.functionOf(routine);
    Request request;
    request.program = &program;
    request.routine = &routine;
    if (translate(request, function, linkage).size > kMaxOptimisedSize)
      function->addFnAttr(llvm::Attribute::OptimizeNone);
    if (!routine.prototype->name.empty())
      largestFrame = std::max(largestFrame, routine.body->operands.size() * sizeof(Value));
  }
  linkage.finish(largestFrame);

  Pipeline pipeline(Effort::Executable);
  pipeline.optimise(*module, program.runtime.options.verify);
  if (product == Product::OptimisedIr) return toText(*module);
  return product == Product::Assembly ? pipeline.assembly(*module) : pipeline.objectFile(*module);
}

} // namespace lox::jit
