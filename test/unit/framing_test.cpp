#include "tools/protocol/framing.h"

#include <gtest/gtest.h>

namespace lox::tools::protocol {
namespace {

// Each body in brackets, and a '!' for each fault, when `bytes` arrive `step` at a time.
std::string messagesIn(std::string_view bytes, std::size_t step) {
  MessageReader reader;
  std::string seen;
  for (std::size_t i = 0; i < bytes.size(); i += step) {
    reader.feed(bytes.substr(i, step));
    while (const std::optional<Message> message = reader.next()) {
      seen += message->fault.empty() ? '[' + message->body + ']' : "!";
    }
  }
  return seen;
}

void expectMessages(const std::string& bytes, const std::string& expected) {
  for (const std::size_t step : {std::size_t{1}, std::size_t{7}, bytes.size()}) {
    EXPECT_EQ(messagesIn(bytes, step), expected) << bytes << " in steps of " << step;
  }
}

TEST(Framing, ReadsWhatItWrites) {
  expectMessages(frame("a") + frame("") + frame(frame("b")), "[a][][" + frame("b") + ']');
}

TEST(Framing, AllowsOtherFieldsAndLooseForms) {
  expectMessages("Content-Type: x\r\ncontent-length:1 \r\nOther: y\r\n\r\na", "[a]");
  expectMessages("\r\nContent-Length: 1\n\na\n" + frame("b"), "[a][b]");
}

TEST(Framing, ReportsABadHeaderOnceAndGoesOn) {
  for (const char* header : {"Content-Type: x", "nonsense", "Content-Length: -1",
                             "Content-Length:", "Content-Length: 2x", "Content-Length: 268435457",
                             "Content-Length: 99999999999999999999999"}) {
    expectMessages(header + std::string("\r\n\r\n\"Content-Length: 1\"") + frame("a"), "![a]");
  }
  expectMessages(std::string(3 * kMaxHeaderLineBytes, 'x') + frame("a"), "![a]");
}

TEST(Framing, FindsAHeaderAfterALengthThatWasTooShort) {
  expectMessages("Content-Length: 1\r\n\r\nabc" + frame("d"), "[a]![d]");
}

} // namespace
} // namespace lox::tools::protocol
