#include "frontend/parse_trace.h"

#include <fmt/format.h>

namespace lox {
namespace {

// A call's rules stand one step in from it, and their calls a step further.
constexpr std::size_t kStep = 2;
constexpr std::size_t kCallIndent = 2 * kStep;

std::string quote(const Token& token) {
  if (token.kind == TokenKind::Eof) return "the end";
  const std::string_view firstLine = token.text.substr(0, token.text.find('\n'));
  return fmt::format("'{}{}'", firstLine, firstLine == token.text ? "" : "...");
}

} // namespace

void ParseTrace::enter(Precedence minimum, const Token& first) {
  call(minimum, first);
  line(depth_++ * kCallIndent + kStep, fmt::format("prefix {}", quote(first)));
}

void ParseTrace::fail(Precedence minimum, const Token& first) {
  call(minimum, first);
  line(depth_ * kCallIndent + kStep, fmt::format("fail at {}: no prefix rule", quote(first)));
}

void ParseTrace::leave(Precedence minimum, const Token& next, Precedence found) {
  const std::string reason = found == Precedence::None
                                 ? "not an infix operator"
                                 : fmt::format("{} < {}", nameOf(found), nameOf(minimum));
  line(--depth_ * kCallIndent + kStep, fmt::format("stop at {}: {}", quote(next), reason));
}

void ParseTrace::infix(const Token& token, Precedence found, Precedence minimum) {
  line(depth_ * kCallIndent - kStep,
       fmt::format("infix {}: {} >= {}", quote(token), nameOf(found), nameOf(minimum)));
}

void ParseTrace::call(Precedence minimum, const Token& first) {
  const std::string where = depth_ == 0 ? fmt::format(" on line {}", first.span.line) : "";
  line(depth_ * kCallIndent, fmt::format("parsePrecedence({}){}", nameOf(minimum), where));
}

void ParseTrace::line(std::size_t indent, std::string_view content) {
  text_.append(indent, ' ').append(content) += '\n';
}

} // namespace lox
