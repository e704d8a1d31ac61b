// One entry of the REPL, gathered line by line until it is whole.
#pragma once

#include "frontend/dialect.h"
#include "frontend/global_names.h"

#include <cstddef>
#include <string>
#include <string_view>

namespace lox::driver {

class Entry {
public:
  explicit Entry(Dialect dialect) : dialect_(dialect) {}

  // One that was recalled from the history may have line ends of its own.
  void addLine(std::string_view line);

  [[nodiscard]] const std::string& text() const { return text_; }
  // Whether a brace, a string or a comment is open. Even a mistake does not end the entry then, or
  // the rest of a function's body would run as statements of their own.
  [[nodiscard]] bool isOpen() const { return braces_ > 0 || !awaited_.empty(); }
  // Whether it is a program, or has a mistake that no further line could mend.
  [[nodiscard]] bool isWhole(const GlobalNames& earlier) const;

private:
  Dialect dialect_;
  std::string text_;
  std::size_t scanned_ = 0;  // Up to the last end of a line that was in no string or comment.
  std::size_t braces_ = 0;   // Those open there.
  std::string_view awaited_; // If more text follows that, what a line needs to end it.
};

} // namespace lox::driver
