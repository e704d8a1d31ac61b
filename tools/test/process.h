// Runs a command that may crash, hang or write without end, and leaves none of it running.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

namespace lox::tools::test {

// Of output and errors together. No test prints nearly so much, and every job can hold it at once.
inline constexpr std::size_t kFloodMebibytes = 16;

struct Invocation {
  std::vector<std::string> words; // The first is looked for on the PATH.
  std::string input;
};

enum class Ending : std::uint8_t { Exited, Crashed, TimedOut, Flooded, Cancelled };

struct Outcome {
  Ending ending = Ending::Exited;
  int code = 0; // The exit status, or the signal of a crash.
  std::string output;
  std::string errors;
};

// The command gets a process group of its own, which is killed however it ends. It ends soon after
// `cancelled` is set. Throws a Failure if it cannot start. Any thread may call this.
Outcome runProcess(const Invocation& invocation, double seconds,
                   const std::atomic<bool>& cancelled);

// A line for a shell that does the same.
std::string shellCommand(const Invocation& invocation);

} // namespace lox::tools::test
