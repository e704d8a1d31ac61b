#include "tools/test/pattern.h"

#include "tools/test/expectation.h"
#include "tools/test/text.h"

#include <fmt/format.h>

#include <array>

namespace lox::tools::test {
namespace {

// The start of `expression` that means one thing, and that no escape of ours begins inside.
std::string_view firstPiece(std::string_view expression, bool isInBrackets) {
  if (!isInBrackets) {
    // A `]` that comes first in brackets does not close them.
    if (expression.starts_with("[^]")) return expression.substr(0, 3);
    return expression.substr(0, expression[0] == '\\' || expression.starts_with("[]") ? 2 : 1);
  }
  // Nor does that of a class, such as [:alpha:].
  for (const char mark : {':', '.', '='}) {
    if (!expression.starts_with(std::string{'[', mark})) continue;
    const std::size_t end = expression.find(std::string{mark, ']'}, 2);
    if (end != std::string_view::npos) return expression.substr(0, end + 2);
  }
  return expression.substr(0, expression.starts_with("\\\\") ? 2 : 1);
}

std::string toPosix(std::string_view expression) {
  std::string posix;
  bool isInBrackets = false;
  while (!expression.empty()) {
    if (takePrefix(expression, "\\n")) {
      posix += '\n';
    } else if (takePrefix(expression, "\\t")) {
      posix += '\t';
    } else if (takePrefix(expression, "\\d")) {
      posix += isInBrackets ? "0-9" : "[0-9]";
    } else {
      const std::string_view piece = firstPiece(expression, isInBrackets);
      isInBrackets = isInBrackets ? piece != "]" : piece.starts_with('[');
      posix += piece;
      expression.remove_prefix(piece.size());
    }
  }
  return posix;
}

std::string asLiteral(std::string_view text) {
  std::string expression;
  for (const char character : text) {
    if (std::string_view("\\.[](){}*+?|^$").find(character) != std::string::npos) {
      expression += '\\';
    }
    expression += character;
  }
  return expression;
}

// Where the `}}` is that ends the expression which begins `text`, or npos. Of the three braces that
// end \d{2}}}, the first belongs to the count.
std::size_t endOfExpression(std::string_view text) {
  const std::size_t end = text.find("}}");
  if (end == std::string_view::npos || !text.substr(end).starts_with("}}}")) return end;
  const std::string_view uncounted =
      text.substr(0, text.substr(0, end).find_last_not_of("0123456789,") + 1);
  return uncounted.ends_with('{') && !uncounted.ends_with("\\{") ? end + 1 : end;
}

// Literal text and expressions by turns, with literal text first and last.
std::vector<std::string> splitAtBraces(std::string_view expected) {
  std::vector<std::string> pieces(1);
  for (std::string_view line : splitLines(expected)) {
    while (const auto opened = textAfter(line, "{{")) {
      const std::size_t end = endOfExpression(*opened);
      if (end == std::string_view::npos) break;
      pieces.back() += line.substr(0, line.find("{{"));
      pieces.emplace_back(opened->substr(0, end));
      pieces.emplace_back();
      line = opened->substr(end + 2);
    }
    pieces.back() += line;
  }
  return pieces;
}

} // namespace

Pattern::Pattern(std::string_view expression) {
  const int error = regcomp(&compiled_, toPosix(expression).c_str(), REG_EXTENDED | REG_NEWLINE);
  if (error == 0) return;
  std::array<char, 100> reason{};
  regerror(error, &compiled_, reason.data(), reason.size());
  throw BadTest(fmt::format("'{}' is no regular expression: {}", expression, reason.data()));
}

bool Pattern::find(const std::string& text, std::size_t from, regmatch_t& match) const {
  match = {static_cast<regoff_t>(from), static_cast<regoff_t>(text.size())};
  return regexec(&compiled_, text.c_str(), 1, &match, REG_STARTEND) == 0;
}

// POSIX finds the longest of the leftmost matches.
bool Pattern::matchesWhole(const std::string& text) const {
  regmatch_t match{};
  return find(text, 0, match) && match.rm_so == 0 &&
         static_cast<std::size_t>(match.rm_eo) == text.size();
}

std::string Pattern::removeFrom(const std::string& text) const {
  std::string kept;
  std::size_t at = 0;
  for (regmatch_t match{}; at < text.size() && find(text, at, match);) {
    kept.append(text, at, match.rm_so - at);
    at = match.rm_eo;
    if (match.rm_so == match.rm_eo && at < text.size()) kept += text[at++];
  }
  return kept.append(text, at);
}

bool matchesExpected(std::string_view expected, std::string_view actual) {
  const std::vector<std::string> pieces = splitAtBraces(expected);
  if (pieces.size() == 1) return expected == actual;

  // The ends may be long, and are compared directly.
  std::string middle;
  for (std::size_t index = 1; index + 1 < pieces.size(); ++index) {
    middle += index % 2 == 1 ? fmt::format("({})", pieces[index]) : asLiteral(pieces[index]);
  }
  const Pattern pattern(middle);
  if (!takePrefix(actual, pieces.front()) || !actual.ends_with(pieces.back())) return false;
  actual.remove_suffix(pieces.back().size());
  return pattern.matchesWhole(std::string(actual));
}

} // namespace lox::tools::test
