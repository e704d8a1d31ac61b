#include "runtime/streams.h"

#include "runtime/descriptors.h"
#include "runtime/errors.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include <poll.h>
#include <sysexits.h>
#include <unistd.h>

namespace lox {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{32} << 10;

} // namespace

void Streams::write(std::string_view text) {
  if (!outputIsTerminal_) outputIsTerminal_ = isatty(files_.output) != 0;
  output_ += text;
  if (output_.size() >= kBufferBytes ||
      (*outputIsTerminal_ && text.find('\n') != std::string_view::npos))
    flushOrStop();
}

void Streams::writeError(std::string_view text) {
  flushOrStop();
  if (!succeeded(writeAll(files_.error, text))) throw Stop{};
}

void Streams::report(std::string_view text) {
  flush();
  writeAll(files_.error, text);
}

bool Streams::flush() {
  const int error = writeAll(files_.output, output_);
  output_.clear();
  return succeeded(error);
}

bool Streams::succeeded(int error) {
  if (error == 0) return true;
  Outcome& outcome = runtime_.outcome;
  if (error == EPIPE) {
    // An error that the program has already met still counts.
    if (outcome.end == Outcome::End::Finished) outcome.end = Outcome::End::Exited;
    return false;
  }
  outcome = {};
  outcome.end = Outcome::End::IoError;
  outcome.status = EX_IOERR;
  outcome.message = std::string("Can't write output: ") + std::strerror(error) + ".";
  return false;
}

void Streams::flushOrStop() {
  if (!flush()) throw Stop{};
}

bool Streams::fillInput() {
  if (inputAt_ < input_.size()) return true;
  flushOrStop();
  inputAt_ = 0;
  for (;;) {
    input_.resize(kBufferBytes);
    const ssize_t size = ::read(files_.input, input_.data(), input_.size());
    input_.resize(static_cast<std::size_t>(std::max<ssize_t>(size, 0)));
    if (size >= 0) return size > 0;
    if (!shouldRetry(files_.input, POLLIN))
      raise(runtime_, ErrorId::UnreadableFile, {"-", std::strerror(errno)});
    if (*runtime_.interruptRequested) stopInterrupted(runtime_);
  }
}

std::optional<unsigned char> Streams::readByte() {
  if (!fillInput()) return std::nullopt;
  return static_cast<unsigned char>(input_[inputAt_++]);
}

std::optional<std::string> Streams::readLine() {
  if (!fillInput()) return std::nullopt;
  std::string line;
  while (fillInput()) {
    const std::string_view rest(input_.data() + inputAt_, input_.size() - inputAt_);
    const std::size_t end = rest.find('\n');
    line += rest.substr(0, end);
    requireRoomForText(runtime_, line.size());
    inputAt_ += std::min(end, rest.size() - 1) + 1;
    if (end == std::string_view::npos) continue;
    if (line.ends_with('\r')) line.pop_back();
    break;
  }
  return line;
}

} // namespace lox
