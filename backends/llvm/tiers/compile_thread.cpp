#include "backends/llvm/tiers/compile_thread.h"

#include <atomic>
#include <condition_variable>
#include <csignal>
#include <mutex>
#include <optional>
#include <system_error>
#include <tuple>
#include <vector>

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

namespace lox::jit {
namespace {

// Threads that were left to finish a job. LLVM's globals must outlive them, so an ordinary exit
// waits here, this being destroyed before them.
struct Stragglers {
  std::vector<std::thread> threads;

  ~Stragglers() {
    for (std::thread& thread : threads) thread.join();
  }
};

} // namespace

struct CompileThread::Shared {
  explicit Shared(Effort effort) : effort(effort) {}

  const Effort effort;
  std::mutex mutex;
  std::condition_variable wake;
  std::unique_ptr<Job> job;  // The thread's from `waiting` until `finished`.
  bool discardsCode = false; // It goes with the job.
  bool waiting = false;
  bool closing = false;
  std::atomic<bool> finished = false;
  std::optional<Orc> orc;

  void compile() {
    if (!orc) orc.emplace(effort);
    if (discardsCode) orc->discardCode();
    orc->compile(*job);
    finished.store(true, std::memory_order_release);
  }

  void serve() {
    sigset_t signals;
    sigfillset(&signals);
    std::ignore = pthread_sigmask(SIG_BLOCK, &signals, nullptr); // Valid, so it cannot fail.
    // Full code gains far less than quick code does, so where cores are few it waits its turn,
    // if the system allows.
    constexpr int kNiceness = 5;
    if (effort == Effort::Full) std::ignore = setpriority(PRIO_PROCESS, gettid(), kNiceness);
    for (;;) {
      std::unique_lock lock(mutex);
      wake.wait(lock, [this] { return waiting || closing; });
      if (closing) return;
      waiting = false;
      lock.unlock();
      compile();
    }
  }
};

CompileThread::CompileThread(Effort effort, bool synchronous)
    : synchronous_(synchronous), shared_(std::make_shared<Shared>(effort)) {
  // LLVM allocates and frees megabytes for each job. By default glibc would ask the system for them
  // a page at a time, in a new arena for each thread, and give them back after each job.
  constexpr int kMiB = 1 << 20;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_TOP_PAD, 4 * kMiB);
  mallopt(M_MMAP_THRESHOLD, 4 * kMiB);
  mallopt(M_TRIM_THRESHOLD, 32 * kMiB);
}

CompileThread::~CompileThread() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(shared_->mutex);
    shared_->closing = true;
  }
  shared_->wake.notify_one();
  static Stragglers stragglers;
  stragglers.threads.push_back(std::move(thread_));
}

void CompileThread::start(std::unique_ptr<Job> job) {
  try {
    if (!synchronous_ && !thread_.joinable())
      thread_ = std::thread([shared = shared_] { shared->serve(); });
  } catch (const std::system_error&) {
    synchronous_ = true;
  }
  shared_->job = std::move(job);
  shared_->discardsCode = std::exchange(isCodeDead_, false);
  if (synchronous_) return shared_->compile();
  {
    const std::lock_guard lock(shared_->mutex);
    shared_->waiting = true;
  }
  shared_->wake.notify_one();
}

std::unique_ptr<Job> CompileThread::takeFinished() {
  if (!shared_->finished.load(std::memory_order_acquire)) return nullptr;
  shared_->finished.store(false, std::memory_order_relaxed);
  return std::move(shared_->job);
}

} // namespace lox::jit
