// Writes down the Pratt parser's calls as an indented tree, for --emit=parse-trace.
#pragma once

#include "frontend/precedence.h"
#include "frontend/token.h"

#include <cstddef>
#include <string>
#include <string_view>

namespace lox {

class ParseTrace {
public:
  // A call of parsePrecedence begins, with the prefix rule of `first`.
  void enter(Precedence minimum, const Token& first);
  // Its loop takes an operator whose precedence is `found`.
  void infix(const Token& token, Precedence found, Precedence minimum);
  // Its loop stops at a token whose precedence is `found`.
  void leave(Precedence minimum, const Token& next, Precedence found);
  // A call ends as it begins, because no prefix rule takes `first`.
  void fail(Precedence minimum, const Token& first);

  [[nodiscard]] std::string_view text() const { return text_; }

private:
  void call(Precedence minimum, const Token& first);
  void line(std::size_t indent, std::string_view content);

  std::string text_;
  std::size_t depth_ = 0;
};

} // namespace lox
