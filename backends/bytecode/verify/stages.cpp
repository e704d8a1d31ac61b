#include "backends/bytecode/verify/stages.h"

#include "backends/bytecode/verify/bytecode.h"
#include "backends/bytecode/verify/data_flow.h"
#include "backends/bytecode/verify/instructions.h"
#include "runtime/verification.h"

#include <fmt/format.h>

namespace lox::bytecode {
namespace {

void report(const std::optional<std::string>& fault, std::string_view form, const Chunk& chunk,
            Runtime& runtime) {
  if (fault) failVerification(runtime, fmt::format("the {} of {}", form, chunk.title()), *fault);
}

} // namespace

void verifyCompiled(const CompiledUnit& compiled, Runtime& runtime) {
  for (const Chunk* chunk : compiled.chunks) report(validate(*chunk), "bytecode", *chunk, runtime);
}

void verifyLoaded(const VmFunction& function, const CodeStore& store) {
  report(validateInstructions(function, store), "VM code", *function.chunk, store.runtime);
  report(validateDataFlow(function), "VM code", *function.chunk, store.runtime);
}

void verifyChange(const Instruction& changed, const VmFunction& function, const CodeStore& store) {
  report(validateAround(changed, function, store), "specialised VM code", *function.chunk,
         store.runtime);
}

} // namespace lox::bytecode
