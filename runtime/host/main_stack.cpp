#include "runtime/host/main_stack.h"

#include "runtime/heap/poison.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/host/refusal.h"
#include "runtime/pages.h"

#include <cerrno>
#include <exception>
#include <memory>

#include <pthread.h>
#include <sys/resource.h>
#include <ucontext.h>

namespace lox {
namespace {

constexpr std::size_t kMainStackBytes = 8 * kMiB;
constexpr std::size_t kGuardBytes = kMiB / 4;

// One call of runOnMainStack. No exception can pass from one stack to another, so it keeps any.
struct Errand {
  const std::function<int()>& body;
  int status = 0;
  std::exception_ptr failure = nullptr;

  [[gnu::noinline]] void run() {
    const ThreadStackEnd end(__builtin_frame_address(0));
    try {
      status = body();
    } catch (...) {
      failure = std::current_exception();
    }
  }
};

// The system's stack grows as it is used, which is a crash once the address space is spent.
bool isSystemStackEnough() {
  rlimit limit{};
  return getrlimit(RLIMIT_STACK, &limit) == 0 && limit.rlim_cur >= kMainStackBytes &&
         !pages::isAddressSpaceLimited();
}

// The C library would give each 2 MiB under `ulimit -s unlimited`, and otherwise the whole limit,
// which may be too small or more than there is.
void sizeStacksOfThreads() {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0) throw std::bad_alloc();
  int error = pthread_attr_setstacksize(&attributes, kMainStackBytes);
  if (error == 0) error = pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
  if (error != 0) throw Refusal("stacks for threads", error);
}

// A thread would be simpler, but those may be limited too.
void runOnNewStack(Errand& errand) {
  auto range = pages::reserve(kGuardBytes + kMainStackBytes);
  const auto unmap = [](const std::span<std::byte>* mapped) { pages::unmap(*mapped); };
  const std::unique_ptr<std::span<std::byte>, decltype(unmap)> unmapper(&range);
  if (range.empty() || !pages::commit(range.last(kMainStackBytes))) throw std::bad_alloc();

  ucontext_t caller;
  ucontext_t callee;
  if (getcontext(&callee) != 0) throw Refusal("a stack", errno);
  callee.uc_stack.ss_sp = range.last(kMainStackBytes).data();
  callee.uc_stack.ss_size = kMainStackBytes;
  callee.uc_link = &caller;
  static thread_local Errand* starting = nullptr; // makecontext can pass no pointer.
  starting = &errand;
  makecontext(&callee, [] { starting->run(); }, 0);
  if (swapcontext(&caller, &callee) != 0) throw Refusal("a stack", errno);
}

} // namespace

int runOnMainStack(const std::function<int()>& body) {
  sizeStacksOfThreads();
  Errand errand{body};
  // AddressSanitizer does not follow a change of stack.
  if (kAddressSanitizer || isSystemStackEnough())
    errand.run();
  else
    runOnNewStack(errand);
  if (errand.failure) std::rethrow_exception(errand.failure);
  return errand.status;
}

} // namespace lox
