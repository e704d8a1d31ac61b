// Where compiled Lox code runs: a stack of its own, and a way out of it when a run stops.
//
// Generated code has no unwind tables and no error checks. An entry point that catches Stop walks
// the frames for the trace, and then jumps straight back to `run`, or to the innermost `try`.
#pragma once

#include "backends/llvm/support/number_fields.h"
#include "backends/llvm/x86_64/calling_convention.h"
#include "runtime/errors.h"
#include "runtime/runtime.h"

#include <csetjmp>
#include <span>

namespace lox::jit {

// A `try` in progress. It lies in the frame of lox_try.
struct Handler {
  std::jmp_buf escape;
  Handler* outer;
};

class Executor {
public:
  explicit Executor(Runtime& runtime);
  Executor(const Executor&) = delete;
  Executor& operator=(const Executor&) = delete;
  ~Executor();

  // Throws a Refusal if the system does not allow the thread that `run` needs. Only starting one
  // can tell, and the driver must know before it hands over the source, to go on with the VM
  // instead.
  void checkCanRun();
  // Runs a script to its end, and leaves how it ended in Runtime::outcome. It may throw the same.
  void run(CompiledFunction& script);

  // Makes the stack deep enough for the promised depth of frames of this size.
  void allowFrames(std::size_t frameBytes);

  // Ends the run, or the innermost `try` if that can catch the outcome. `site` is in progress in
  // `frame`.
  [[noreturn]] void unwind(const Site* site, const CallFrame* frame);

  Runtime& runtime;
  // A function whose frame reaches below this address has overflowed the stack.
  std::uintptr_t* const stackLimit;
  NumberFields numberFields;
  Handler* handler = nullptr;        // The innermost.
  Value thrown = Value::undefined(); // On its way there. Nothing is allocated meanwhile.

private:
  void runThread(void* (*body)(void* self));
  [[nodiscard]] bool commitStack(std::size_t usableBytes);
  void runOnStack();

  std::span<std::byte> stack_;
  std::size_t mostBytes_; // Of it, that a program may use.
  std::size_t usableBytes_ = 0;
  CompiledFunction* script_ = nullptr;
  Site bottom_; // The caller of the script.
  std::jmp_buf escape_{};
};

// Runs `body` on behalf of the generated code that has `frame`, and unwinds if it stops the run.
template <class Body>
[[gnu::always_inline]] inline auto
guardedIn(const CallFrame* frame, const CompiledFunction* function, const Site* site, Body body) {
  try {
    return body(function->executor->runtime);
  } catch (const Stop&) { // NOLINT(bugprone-empty-catch): the outcome already says why.
  } catch (const std::bad_alloc&) {
    recordError(function->executor->runtime, ErrorId::OutOfMemory);
  }
  function->executor->unwind(site, frame);
}

// The same. It must be inlined into the very function that the generated code called.
template <class Body>
[[gnu::always_inline]] inline auto guarded(const CompiledFunction* function, const Site* site,
                                           Body body) {
  return guardedIn(static_cast<const CallFrame*>(__builtin_frame_address(0))->outer, function, site,
                   body);
}

template <class Body>
[[gnu::always_inline]] inline auto guarded(const Site* site, Body body) {
  return guarded(site->function, site, body);
}

} // namespace lox::jit
