#include "tools/test/process.h"

#include "runtime/host/refusal.h"
#include "tools/common/tool.h"
#include "tools/test/text.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <csignal>
#include <cstring>
#include <optional>
#include <tuple>
#include <utility>

namespace lox::tools::test {
namespace {

// The most that may pass before an exit, the time limit or a cancellation is noticed.
constexpr long kLongestWaitNanoseconds = 50'000'000;
// A process closes its streams just before it exits, so the wait starts this short, and doubles.
constexpr long kShortestWaitNanoseconds = 50'000;

[[noreturn]] void failToPrepare() {
  throw Failure(EX_IOERR, fmt::format("cannot make a test's streams: {}", std::strerror(errno)));
}

// For the calls that return the number of their error.
void prepare(int error) {
  errno = error;
  if (error != 0) failToPrepare();
}

// A test whose command was not seen to its end must not be judged.
[[noreturn]] void failToWatch() {
  throw Failure(EX_IOERR, fmt::format("cannot follow a test's command: {}", std::strerror(errno)));
}

class Descriptor {
public:
  Descriptor() = default;
  ~Descriptor() { reset(); }
  Descriptor(const Descriptor&) = delete;
  Descriptor& operator=(const Descriptor&) = delete;

  void reset(int number = -1) {
    if (isOpen()) close(number_);
    number_ = number;
  }
  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] bool isOpen() const { return number_ >= 0; }

private:
  int number_ = -1;
};

struct Pipe {
  Pipe() {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) failToPrepare();
    reader.reset(ends[0]);
    writer.reset(ends[1]);
  }

  void readInto(std::string& text) {
    std::array<char, 65536> buffer;
    const ssize_t count = read(reader.number(), buffer.data(), buffer.size());
    if (count > 0) {
      text.append(buffer.data(), count);
    } else if (count == 0) {
      reader.reset();
    } else if (errno != EINTR) {
      failToWatch();
    }
  }

  Descriptor reader;
  Descriptor writer;
};

class Child {
public:
  explicit Child(const Invocation& invocation);
  ~Child() {
    if (id_ != 0) finish();
  }
  Child(const Child&) = delete;
  Child& operator=(const Child&) = delete;

  // Waits for output for that long at most. Returns whether a stream had something, or closed.
  bool collect(Outcome& outcome, long nanoseconds);
  [[nodiscard]] bool hasExited() const;
  // Kills what is left of the group, and returns the wait status, or sets errno.
  std::optional<int> finish();

private:
  Pipe output_;
  Pipe errors_;
  pid_t id_ = 0;
};

Child::Child(const Invocation& invocation) {
  // A file in memory, which unlike a pipe takes all the input whether or not it is read.
  Descriptor input;
  input.reset(memfd_create("input", MFD_CLOEXEC));
  if (!input.isOpen()) failToPrepare();
  const std::string& text = invocation.input;
  if (pwrite(input.number(), text.data(), text.size(), 0) != std::ssize(text)) failToPrepare();

  std::vector<char*> words(invocation.words.size() + 1);
  std::ranges::transform(invocation.words, words.begin(),
                         [](const std::string& word) { return const_cast<char*>(word.c_str()); });

  posix_spawn_file_actions_t streams;
  prepare(posix_spawn_file_actions_init(&streams));
  prepare(posix_spawn_file_actions_adddup2(&streams, input.number(), STDIN_FILENO));
  prepare(posix_spawn_file_actions_adddup2(&streams, output_.writer.number(), STDOUT_FILENO));
  prepare(posix_spawn_file_actions_adddup2(&streams, errors_.writer.number(), STDERR_FILENO));

  // The command must not inherit the signals that loxc ignores.
  sigset_t everySignal;
  sigfillset(&everySignal);
  posix_spawnattr_t attributes;
  prepare(posix_spawnattr_init(&attributes));
  prepare(posix_spawnattr_setsigdefault(&attributes, &everySignal));
  prepare(posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF));

  const int error = posix_spawnp(&id_, words[0], &streams, &attributes, words.data(), environ);
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&streams);
  if (error == EAGAIN) throw Refusal("a process for a test", error);
  if (error != 0) misuse(fmt::format("cannot start '{}': {}", words[0], std::strerror(error)));
  output_.writer.reset();
  errors_.writer.reset();
}

bool Child::collect(Outcome& outcome, long nanoseconds) {
  std::array streams{pollfd{output_.reader.number(), POLLIN, 0},
                     pollfd{errors_.reader.number(), POLLIN, 0}};
  const timespec wait{0, nanoseconds};
  const int ready = ppoll(streams.data(), streams.size(), &wait, nullptr);
  if (ready < 0 && errno != EINTR) failToWatch();
  if (ready <= 0) return false;
  if (streams[0].revents != 0) output_.readInto(outcome.output);
  if (streams[1].revents != 0) errors_.readInto(outcome.errors);
  return true;
}

// It is not reaped, so that the group's number cannot be given to another before it is killed.
bool Child::hasExited() const {
  siginfo_t news{};
  if (waitid(P_PID, id_, &news, WEXITED | WNOHANG | WNOWAIT) != 0) failToWatch();
  return news.si_pid != 0;
}

std::optional<int> Child::finish() {
  const pid_t id = std::exchange(id_, 0);
  std::ignore = kill(-id, SIGKILL); // These fail if there is nothing left.
  std::ignore = kill(id, SIGKILL);  // In case it has left the group.
  int status = 0;
  while (waitpid(id, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  return status;
}

// Something that the child started may hold the streams open, so their end is not waited for.
Ending watch(Child& child, Outcome& outcome, double seconds, const std::atomic<bool>& cancelled) {
  using Clock = std::chrono::steady_clock;
  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  long wait = kShortestWaitNanoseconds;
  while (!cancelled) {
    const bool hadExited = child.hasExited();
    const bool wasActive = child.collect(outcome, hadExited ? 0 : wait);
    if (outcome.output.size() + outcome.errors.size() > kFloodMebibytes << 20)
      return Ending::Flooded;
    if (hadExited && !wasActive) return Ending::Exited;
    if (!hadExited && Clock::now() > deadline) return Ending::TimedOut;
    wait = wasActive ? kShortestWaitNanoseconds : std::min(wait * 2, kLongestWaitNanoseconds);
  }
  return Ending::Cancelled;
}

} // namespace

Outcome runProcess(const Invocation& invocation, double seconds,
                   const std::atomic<bool>& cancelled) {
  Child child(invocation);
  Outcome outcome;
  outcome.ending = watch(child, outcome, seconds, cancelled);
  const std::optional<int> finished = child.finish();
  if (!finished) failToWatch();
  const int status = *finished;
  if (outcome.ending == Ending::Exited && WIFSIGNALED(status)) outcome.ending = Ending::Crashed;
  outcome.code = WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status);
  return outcome;
}

std::string shellCommand(const Invocation& invocation) {
  std::string line;
  if (!invocation.input.empty()) {
    line = R"(printf '%s\n' )";
    for (const std::string_view input : splitLines(invocation.input)) {
      line += shellWord(withoutLineEnd(input)) + ' ';
    }
    line += "| ";
  }
  for (const std::string& word : invocation.words) line += shellWord(word) + ' ';
  line.pop_back();
  return line;
}

} // namespace lox::tools::test
