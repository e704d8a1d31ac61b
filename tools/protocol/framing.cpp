#include "tools/protocol/framing.h"

#include "runtime/descriptors.h"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cerrno>
#include <charconv>

namespace lox::tools::protocol {
namespace {

constexpr std::string_view kLengthField = "content-length:";
constexpr std::size_t kNowhere = std::string_view::npos;

std::size_t findLengthField(std::string_view text) {
  const auto sameLetter = [](unsigned char c, char lower) { return std::tolower(c) == lower; };
  const auto found = std::ranges::search(text, kLengthField, sameLetter);
  return found.empty() ? kNowhere : static_cast<std::size_t>(found.begin() - text.begin());
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view kBlank = " \t\r";
  text.remove_prefix(std::min(text.find_first_not_of(kBlank), text.size()));
  return text.substr(0, text.find_last_not_of(kBlank) + 1);
}

// `line` starts with the field's name. A number too great for the type is given as the greatest.
std::optional<std::size_t> lengthIn(std::string_view line) {
  const std::string_view digits = trimmed(line.substr(kLengthField.size()));
  if (digits.empty() || digits.find_first_not_of("0123456789") != kNowhere) return std::nullopt;
  std::size_t length = kNowhere;
  std::from_chars(digits.data(), digits.data() + digits.size(), length);
  return length;
}

bool isField(std::string_view line) {
  const std::size_t colon = line.find(':');
  const auto isOfName = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-'; };
  return colon != 0 && colon != kNowhere && std::ranges::all_of(line.substr(0, colon), isOfName);
}

} // namespace

void MessageReader::feed(std::string_view bytes) {
  bytes_.erase(0, read_);
  read_ = 0;
  bytes_ += bytes;
}

bool MessageReader::feedFrom(int descriptor) {
  std::array<char, 65536> buffer;
  for (;;) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count > 0) feed({buffer.data(), static_cast<std::size_t>(count)});
    if (count >= 0 || !shouldRetry(descriptor, POLLIN)) return count > 0;
  }
}

std::optional<Message> MessageReader::next() {
  if (state_ == State::Lost && !findNextHeader()) return std::nullopt;
  while (state_ == State::Header) {
    const std::size_t end = unread().substr(0, kMaxHeaderLineBytes).find('\n');
    if (end == kNowhere && unread().size() < kMaxHeaderLineBytes) return std::nullopt;
    const std::string_view fault =
        end == kNowhere ? "A header line is too long." : takeHeaderLine(unread().substr(0, end));
    if (!fault.empty()) {
      ++read_; // No more than that, since the next header may start in the same line.
      state_ = State::Lost;
      inHeader_ = false;
      length_.reset();
      return Message{{}, fault};
    }
    read_ += end + 1;
  }
  if (unread().size() < *length_) return std::nullopt;
  Message message{std::string(unread().substr(0, *length_)), {}};
  read_ += *length_;
  state_ = State::Header;
  length_.reset();
  return message;
}

std::string_view MessageReader::takeHeaderLine(std::string_view line) {
  if (trimmed(line).empty()) {
    if (!inHeader_) return {}; // A blank line between messages.
    if (!length_) return "The header has no Content-Length.";
    inHeader_ = false;
    state_ = State::Body;
    return {};
  }
  inHeader_ = true;
  const std::size_t field = findLengthField(line);
  if (field == kNowhere && isField(line)) return {};
  if (field != 0) return "A header line is not 'Name: value'.";
  length_ = lengthIn(line);
  if (!length_) return "Content-Length is not a count of bytes.";
  return *length_ > kMaxBodyBytes ? "The message is too long." : "";
}

bool MessageReader::findNextHeader() {
  for (;; ++read_) {
    const std::size_t field = findLengthField(unread());
    if (field == kNowhere) {
      // What is kept may be the start of the field's name.
      read_ += unread().size() - std::min(unread().size(), kLengthField.size());
      return false;
    }
    read_ += field;
    const std::size_t end = unread().substr(0, kMaxHeaderLineBytes).find('\n');
    if (end == kNowhere && unread().size() < kMaxHeaderLineBytes) return false;
    if (end != kNowhere && lengthIn(unread().substr(0, end))) break;
  }
  state_ = State::Header;
  return true;
}

std::string frame(std::string_view body) {
  return ("Content-Length: " + std::to_string(body.size()) + "\r\n\r\n").append(body);
}

bool writeMessage(int descriptor, std::string_view body) {
  return writeAll(descriptor, frame(body)) == 0;
}

} // namespace lox::tools::protocol
