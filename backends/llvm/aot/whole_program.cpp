#include "backends/llvm/aot/whole_program.h"

#include "backends/llvm/aot/image_code.h"
#include "backends/llvm/codegen/pipeline.h"
#include "backends/llvm/ir/program.h"
#include "runtime/runtime.h"

#include <llvm/IR/Module.h>

namespace lox::jit {

std::string compileWholeProgram(Program& program, const std::string& name, Product product) {
  llvm::LLVMContext context;
  context.setDiscardValueNames(product == Product::ObjectFile);
  const auto module = makeModule(context, name);
  translateWholeProgram(program, *module);

  Pipeline pipeline(Effort::Executable);
  pipeline.optimise(*module, program.runtime.options.verify);
  if (product == Product::OptimisedIr) return toText(*module);
  return product == Product::Assembly ? pipeline.assembly(*module) : pipeline.objectFile(*module);
}

} // namespace lox::jit
