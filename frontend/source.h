// The text of one program, decoded from whatever its editor saved.
//
// Everything after this point sees UTF-8 with LF line ends and no byte-order mark, so the same
// program gives the same results and line numbers however it was saved.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <utility>

namespace lox {

class Source {
public:
  Source(std::string path, std::string bytes);

  [[nodiscard]] std::string_view path() const { return path_; }
  // A NUL follows the last byte, so that the scanner can look ahead without a bounds check.
  [[nodiscard]] std::string_view text() const { return text_; }

  // Text that is worked out from the source, such as a string with its escapes decoded. The result
  // lasts as long as the source does.
  [[nodiscard]] std::string_view keep(std::string derived) const {
    return *derived_.insert(std::move(derived)).first;
  }

private:
  std::string path_;
  std::string text_;
  mutable std::set<std::string> derived_;
};

} // namespace lox
