#include "tools/dap/console.h"

#include "frontend/utf8.h"
#include "tools/dap/threads.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <cerrno>
#include <chrono>
#include <cstring>
#include <utility>

namespace lox::tools::dap {
namespace {

// Lets output gather, so that a flood of short lines is not as many events.
constexpr std::chrono::milliseconds kRestBetweenEvents{2};

// The length of the text without a UTF-8 character that is cut short at its end.
std::size_t lengthOfWholeCharacters(std::string_view text) {
  constexpr std::size_t kLongest = 4;
  for (std::size_t have = 1; have < kLongest && have <= text.size(); ++have) {
    const char byte = text[text.size() - have];
    if (continuesCharacter(byte)) continue;
    const std::size_t needs = std::countl_one(static_cast<unsigned char>(byte));
    return text.size() - (needs > have && needs <= kLongest ? have : 0);
  }
  return text.size();
}

[[noreturn]] void cannotCapture(int error) {
  throw Refusal(std::string("Can't capture the output: ") + std::strerror(error) + ".");
}

} // namespace

Console::Tap::Tap(int descriptor) : descriptor_(descriptor) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) cannotCapture(errno);
  readEnd_ = ends[0];
  original_ = fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
  const int error = original_ < 0 || dup2(ends[1], descriptor) < 0 ? errno : 0;
  close(ends[1]);
  if (error == 0) return;
  close(readEnd_);
  if (original_ >= 0) close(original_);
  cannotCapture(error);
}

Console::Tap::~Tap() {
  restore();
  close(readEnd_);
}

void Console::Tap::restore() {
  if (descriptor_ < 0) return;
  if (dup2(original_, descriptor_) < 0) close(descriptor_);
  close(original_);
  descriptor_ = -1;
}

std::size_t Console::Tap::bytesWaiting() const {
  int count = 0;
  return ioctl(readEnd_, FIONREAD, &count) == 0 ? count : 0;
}

std::string Console::Tap::take(bool isEnd) {
  std::string text = std::move(unfinished_);
  const std::size_t had = text.size();
  const std::size_t waiting = bytesWaiting();
  text.resize(had + waiting);
  const ssize_t count = waiting > 0 ? read(readEnd_, text.data() + had, waiting) : 0;
  text.resize(had + std::max<ssize_t>(count, 0));
  const std::size_t whole = isEnd ? text.size() : lengthOfWholeCharacters(text);
  unfinished_ = text.substr(whole);
  text.resize(whole);
  return text;
}

Console::Console(Client& client)
    : client_(client), output_(STDOUT_FILENO), errors_(STDERR_FILENO),
      pump_(startThread([this] { pump(); })) {}

Console::~Console() {
  output_.restore();
  errors_.restore();
  pump_.join();
  showWaiting(/*isEnd=*/true);
}

void Console::pump() {
  std::array<pollfd, 2> pipes{{{output_.readEnd(), POLLIN, 0}, {errors_.readEnd(), POLLIN, 0}}};
  while ((pipes[0].revents & POLLHUP) == 0) {
    std::ignore = poll(pipes.data(), pipes.size(), -1); // Draining does not depend on it.
    drain();
    std::this_thread::sleep_for(kRestBetweenEvents);
  }
}

void Console::drain() {
  const std::lock_guard lock(mutex_);
  showWaiting(/*isEnd=*/false);
}

void Console::drainErrors() {
  const std::lock_guard lock(mutex_);
  if (errors_.bytesWaiting() > 0) showWaiting(/*isEnd=*/false);
}

// Whatever output is waiting was written before any errors that are.
void Console::showWaiting(bool isEnd) {
  const std::string errors = errors_.take(isEnd);
  const std::string output = output_.take(isEnd);
  if (!output.empty()) client_.show(Output::Standard, output);
  if (!errors.empty()) client_.show(Output::Error, errors);
}

} // namespace lox::tools::dap
