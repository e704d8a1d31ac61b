// `try` and `throw`. The block of a `try` is a function, and lox_try calls it with a place to jump
// back to, so generated code has no handlers and is optimised as if there were no such thing.
#include "backends/llvm/support/entries.h"
#include "backends/llvm/support/executor.h"
#include "runtime/exceptions.h"

#include <utility>

namespace lox::jit {
namespace {

// No store of the program's makes this field, so the JIT must be told what it holds.
Value takeErrorFor(Executor& executor) {
  Runtime& runtime = executor.runtime;
  Symbol& message = runtime.symbols[kErrorMessageField];
  executor.numberFields.watch(message);
  executor.numberFields.noteStore(message, runtime.emptyString);
  return takeError(runtime);
}

} // namespace

extern "C" {

// Its frame has the `caller`, so the block's has none: to a trace the two are one call.
Value lox_try(Closure* block, Value, Value, Value, Value, Value, const Site* caller) {
  Executor& executor = *caller->function->executor;
  Handler handler; // NOLINT(cppcoreguidelines-pro-type-member-init): setjmp fills it.
  handler.outer = std::exchange(executor.handler, &handler);
  if (setjmp(handler.escape) == 0) { // NOLINT(cert-err52-cpp)
    const Value result = callWithoutArguments(block, nullptr);
    executor.handler = handler.outer;
    return result;
  }
  executor.handler = handler.outer;
  if (!executor.thrown.isUndefined()) return std::exchange(executor.thrown, Value::undefined());
  return guarded(caller, [&](Runtime&) { return takeErrorFor(executor); });
}

void lox_throw(Site* site, Value value) {
  Executor& executor = *site->function->executor;
  if (executor.handler == nullptr)
    return guarded(site, [&](Runtime& runtime) { raiseUncaught(runtime, value); });
  executor.thrown = value;
  std::longjmp(executor.handler->escape, 1); // NOLINT(cert-err52-cpp)
}

} // extern "C"
} // namespace lox::jit
