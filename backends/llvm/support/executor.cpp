#include "backends/llvm/support/executor.h"

#include "backends/llvm/x86_64/frame_map.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/host/refusal.h"
#include "runtime/operations.h"

#include <algorithm>
#include <csignal>
#include <tuple>

#include <pthread.h>

namespace lox::jit {
namespace {

// Address space, of which only what a program uses is ever touched.
constexpr std::size_t kLargestStack = 8192 * kMiB;
constexpr std::size_t kLargestStackUnderLimit = 1024 * kMiB;
// Below the limit there must be room for the runtime, and for LLVM under --jit-sync.
constexpr std::size_t kReserve = 8 * kMiB;
// A call that was deoptimised has the deoptimiser's frames under its own.
constexpr std::size_t kDeoptimisationBytes = 768;

std::span<std::byte> reserveStack() {
  const std::size_t most = pages::isAddressSpaceLimited() ? kLargestStackUnderLimit : kLargestStack;
  const std::size_t bytes = pages::affordableAddresses(most) / kMiB * kMiB;
  const auto stack = bytes > kReserve ? pages::reserve(bytes) : std::span<std::byte>();
  if (stack.empty()) throw std::bad_alloc();
  return stack;
}

} // namespace

Executor::Executor(Runtime& runtime)
    : runtime(runtime), stackLimit(runtime.arena.make<std::uintptr_t>()), stack_(reserveStack()),
      mostBytes_(std::min(stack_.size() - kReserve, pages::machineBytes() / 2)) {
  allowFrames(0);
  if (usableBytes_ == 0) {
    pages::unmap(stack_);
    throw std::bad_alloc();
  }
  runtime.heap.setStackCleaner([this] { clearDeadWords(&bottom_); });
}

Executor::~Executor() {
  runtime.heap.setStackCleaner(nullptr);
  pages::unmap(stack_);
}

void Executor::allowFrames(std::size_t frameBytes) {
  // Runaway recursion uses all of it, and must get its error before the system runs out.
  const std::size_t wanted = std::min(kCallDepth * (frameBytes + kDeoptimisationBytes), mostBytes_);
  if (wanted <= usableBytes_) return;
  const std::size_t bytes = usableBytes_ + pages::affordableMemory(wanted - usableBytes_);
  if (!commitStack(bytes)) return;
  usableBytes_ = bytes;
  *stackLimit = addressOf(stack_.data()) + stack_.size() - usableBytes_;
}

bool Executor::commitStack(std::size_t usableBytes) {
  return pages::commit(stack_.last(usableBytes + kReserve));
}

// A thread is the portable way onto another stack, and one that debuggers and sanitizers follow.
void Executor::runThread(void* (*body)(void* self)) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) throw std::bad_alloc();
  pthread_t thread{};
  int error = pthread_attr_setstack(&attributes, stack_.data(), stack_.size());
  if (error == 0) error = pthread_create(&thread, &attributes, body, this);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw Refusal("a thread, which native code needs", error);

  // Ctrl-C must reach the thread that may be waiting for input.
  sigset_t interrupt;
  sigset_t before;
  sigemptyset(&interrupt);
  sigaddset(&interrupt, SIGINT);
  const bool isMasked = pthread_sigmask(SIG_BLOCK, &interrupt, &before) == 0;
  std::ignore = pthread_join(thread, nullptr); // It fails only for a thread that is not ours.
  if (isMasked) std::ignore = pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

void Executor::checkCanRun() {
  runThread([](void*) -> void* { return nullptr; });
}

void Executor::run(CompiledFunction& script) {
  script_ = &script;
  handler = nullptr;
  runThread([](void* self) -> void* {
    wipeThreadStackBelow(); // Starting a thread leaves sizes there that look like pointers.
    static_cast<Executor*>(self)->runOnStack();
    return nullptr;
  });
}

[[gnu::noinline]] void Executor::runOnStack() {
  // Above this is the thread's own data, in which the stack's size looks like a pointer.
  const ThreadStackEnd end(__builtin_frame_address(0));
  if (setjmp(escape_) != 0) return; // NOLINT(cert-err52-cpp)
  Closure closure{};                // A script captures nothing, and no program can reach it.
  closure.function = script_;
  callWithoutArguments(&closure, &bottom_);
}

void Executor::unwind(const Site* site, const CallFrame* frame) {
  const Outcome& outcome = runtime.outcome;
  const bool isCaught = handler != nullptr && outcome.isCatchable();
  const auto needsMore = [&] {
    return outcome.end == Outcome::End::Error && !(isCaught && outcome.trace.origin());
  };
  for (; site != &bottom_ && needsMore(); site = frame->caller, frame = frame->outer)
    for (const Site* at = site; at != nullptr; at = at->inlinedAt)
      runtime.addFrame(*at->function, at->position);
  std::longjmp(isCaught ? handler->escape : escape_, 1); // NOLINT(cert-err52-cpp)
}

} // namespace lox::jit
