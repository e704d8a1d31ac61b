#include "backends/llvm/support/executor.h"

#include "backends/llvm/x86_64/frame_map.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/operations.h"

#include <algorithm>
#include <csignal>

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

std::span<std::byte> mapStack() {
  const std::size_t most = pages::isAddressSpaceLimited() ? kLargestStackUnderLimit : kLargestStack;
  for (std::size_t bytes = most; bytes > kReserve; bytes /= 2)
    if (const auto stack = pages::map(bytes); !stack.empty()) return stack;
  throw std::bad_alloc();
}

} // namespace

Executor::Executor(Runtime& runtime)
    : runtime(runtime), stackLimit(runtime.arena.make<std::uintptr_t>()), stack_(mapStack()),
      mostBytes_(std::min(stack_.size() - kReserve, pages::machineBytes() / 2)) {
  allowFrames(0);
  runtime.heap.setStackCleaner([this] { clearDeadWords(&bottom_); });
}

Executor::~Executor() {
  runtime.heap.setStackCleaner(nullptr);
  pages::unmap(stack_);
}

void Executor::allowFrames(std::size_t frameBytes) {
  const std::size_t wanted = kCallDepth * (frameBytes + kDeoptimisationBytes);
  // Runaway recursion uses all of it, and must get its error before the system runs out.
  usableBytes_ = std::clamp(wanted, usableBytes_, mostBytes_);
  *stackLimit = addressOf(stack_.data()) + stack_.size() - usableBytes_;
}

// A thread is the portable way onto another stack, and one that debuggers and sanitizers follow.
std::optional<pthread_t> Executor::startThread(void* (*body)(void* self)) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstack(&attributes, stack_.data(), stack_.size());
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, body, this);
  pthread_attr_destroy(&attributes);
  return error == 0 ? std::optional(thread) : std::nullopt;
}

bool Executor::canRun() {
  const auto thread = startThread([](void*) -> void* { return nullptr; });
  return thread && pthread_join(*thread, nullptr) == 0;
}

void Executor::run(CompiledFunction& script) {
  script_ = &script;
  handler = nullptr;
  const auto thread = startThread([](void* self) -> void* {
    wipeThreadStackBelow(); // Starting a thread leaves sizes there that look like pointers.
    static_cast<Executor*>(self)->runOnStack();
    return nullptr;
  });
  if (!thread) return recordError(runtime, ErrorId::OutOfMemory);

  // Ctrl-C must reach the thread that may be waiting for input.
  sigset_t interrupt;
  sigset_t before;
  sigemptyset(&interrupt);
  sigaddset(&interrupt, SIGINT);
  pthread_sigmask(SIG_BLOCK, &interrupt, &before);
  pthread_join(*thread, nullptr);
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
}

[[gnu::noinline]] void Executor::runOnStack() {
  // Above this is the thread's own data, in which the stack's size looks like a pointer.
  endThreadStackAt(__builtin_frame_address(0));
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
