// `loxc --dap`: a debugger that an editor drives over standard input and output.
#include "tools/common/flags.h"
#include "tools/dap/adapter.h"
#include "tools/dap/program.h"
#include "tools/dap/threads.h"

#include <fcntl.h>
#include <unistd.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <thread>

namespace lox::tools::dap {
namespace {

// How long a program that is stuck in a native, such as reading a pipe, outlives its client.
constexpr std::chrono::seconds kGrace{10};

// Moves one of the protocol's streams out of the program's reach, and leaves /dev/null there.
int takeOver(int descriptor) {
  const int moved = fcntl(descriptor, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
  const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (moved < 0 || nothing < 0 || dup2(nothing, descriptor) < 0)
    throw Failure(EX_IOERR, "--dap needs standard input and output");
  if (nothing > STDERR_FILENO) close(nothing); // Otherwise it stands in for standard error.
  return moved;
}

// The whole of a thread, which ends the process if nothing else does.
[[noreturn]] void readMessages(int descriptor, Inbox& inbox) {
  try {
    for (protocol::MessageReader reader; reader.feedFrom(descriptor);)
      while (auto message = reader.next()) inbox.put(std::move(*message));
  } catch (const std::bad_alloc&) {
    std::fputs("Out of memory.\n", stderr);
    std::_Exit(EX_SOFTWARE);
  }
  inbox.close();
  std::this_thread::sleep_for(kGrace);
  std::_Exit(EXIT_SUCCESS);
}

int dapTool(Words words) {
  RuntimeOptions options;
  const FlagTable flags("Usage: loxc --dap [FLAGS]\n"
                        "Speaks the Debug Adapter Protocol on standard input and output.",
                        {{"--gc-stress", "", "Collect garbage at nearly every allocation",
                          [&](const std::string&) { options.gcStress = true; }},
                         {"--verify", "", "Check the VM's code and the heap",
                          [&](const std::string&) { options.verify = true; }}});
  if (!flags.take(words).empty()) misuse("--dap takes no file; the editor's launch names it");

  const int input = takeOver(STDIN_FILENO);
  const int output = takeOver(STDOUT_FILENO);
  const auto inbox = std::make_shared<Inbox>();
  // Nothing can wake it from a read, so it is not joined, and has its own share of the inbox.
  startThread([input, inbox] { readMessages(input, *inbox); }).detach();
  const auto send = [&](std::string_view body) {
    if (!protocol::writeMessage(output, body)) inbox->close();
  };
  const auto launch = [&](const Launch& wanted, Client& client) {
    return launchProgram(wanted, options, client);
  };
  Adapter(*inbox, send, launch).serve();
  return EXIT_SUCCESS;
}

} // namespace
} // namespace lox::tools::dap

int main(int argc, char** argv) {
  return lox::tools::runMain(argc, argv, lox::tools::dap::dapTool);
}
