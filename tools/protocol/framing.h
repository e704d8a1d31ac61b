// How the language server's and the debugger's protocols cut a stream of bytes into messages:
//
//   Content-Length: 2\r\n
//   \r\n
//   {}
//
// No input stops the reader. After a header that it cannot use, it reports one fault, and drops
// bytes until the next well-formed Content-Length line.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace lox::tools::protocol {

// A greater length is a fault at once, so that nothing waits for bytes that may never come.
constexpr std::size_t kMaxBodyBytes = std::size_t{256} << 20;
// Real header lines have under a hundred bytes.
constexpr std::size_t kMaxHeaderLineBytes = 4096;

struct Message {
  std::string body;
  std::string_view fault; // If not empty, why there is no body. It lasts for ever.
};

// Takes bytes in pieces of any size, from anywhere, and gives the messages among them.
class MessageReader {
public:
  void feed(std::string_view bytes);
  // Waits for some bytes from `descriptor`, and feeds them. False at its end, or if it fails.
  [[nodiscard]] bool feedFrom(int descriptor);

  // Nothing, if the next message has not all been fed.
  [[nodiscard]] std::optional<Message> next();

private:
  enum class State { Header, Body, Lost };

  [[nodiscard]] std::string_view unread() const { return std::string_view(bytes_).substr(read_); }
  // Returns its fault, if it has one.
  [[nodiscard]] std::string_view takeHeaderLine(std::string_view line);
  [[nodiscard]] bool findNextHeader();

  std::string bytes_;
  std::size_t read_ = 0;
  State state_ = State::Header;
  bool inHeader_ = false;
  std::optional<std::size_t> length_;
};

// The bytes that carry `body`.
[[nodiscard]] std::string frame(std::string_view body);

// Writes the whole message. False if it cannot, as when the reader has gone.
[[nodiscard]] bool writeMessage(int descriptor, std::string_view body);

} // namespace lox::tools::protocol
