// The program's standard streams. Output is buffered, and is flushed before anything is read or
// written to standard error, and at each line on a terminal.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lox {

class Runtime;

class Streams {
public:
  struct Files {
    int input = 0;
    int output = 1;
    int error = 2;
  };

  Streams(Runtime& runtime, Files files) : runtime_(runtime), files_(files) {}

  // These four end the run by throwing Stop when the output cannot be written.
  void write(std::string_view text);
  void writeError(std::string_view text);
  std::optional<unsigned char> readByte();
  std::optional<std::string> readLine(); // Without its LF or CRLF.

  // Never throws. On failure it drops the output, sets Runtime::outcome and returns false: a
  // closed pipe is a quiet exit, which needs SIGPIPE ignored, and anything else is an IoError.
  bool flush();
  [[nodiscard]] bool needsFlush() const { return !output_.empty(); }
  // Flushes, and writes a message of loxc's own to standard error. Never throws.
  void report(std::string_view text);

private:
  bool succeeded(int error);
  void flushOrStop();
  bool fillInput();

  Runtime& runtime_;
  Files files_;
  std::optional<bool> outputIsTerminal_;
  std::string output_;
  std::vector<char> input_;
  std::size_t inputAt_ = 0;
};

} // namespace lox
