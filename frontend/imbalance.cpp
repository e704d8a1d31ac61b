#include "frontend/imbalance.h"

#include <vector>

namespace lox {
namespace {

using enum TokenKind;

// Follows the braces, and notes the first place where the indentation disagrees with them.
class Braces {
public:
  void add(const Token& token, std::optional<std::size_t> indent) {
    if (indent) beginLine(token, *indent);
    if (token.kind == LeftBrace) open_.push_back({token.span, statementIndent_});
    if (token.kind == RightBrace) close(token, indent);
    statementEnded_ =
        token.kind == Semicolon || token.kind == LeftBrace || token.kind == RightBrace;
  }

  [[nodiscard]] std::optional<Imbalance> result() const {
    if (open_.size() == strays_) return std::nullopt;
    return open_.size() > strays_ ? unclosed_ : unopened_;
  }

private:
  struct Block {
    Span brace;
    std::size_t indent;
    bool isIndented = false; // Whether the author indents its contents at all.
  };

  void beginLine(const Token& token, std::size_t indent) {
    if (statementEnded_) statementIndent_ = indent;
    if (open_.empty() || !statementEnded_) return;
    Block& block = open_.back();
    block.isIndented |= indent > block.indent;
    const bool hasLeft = token.kind == RightBrace ? indent < block.indent : indent <= block.indent;
    if (hasLeft && block.isIndented && !unclosed_)
      unclosed_ = {token.span.offset, {block.brace, "by the indentation, this '{' lacks its '}'"}};
  }

  void close(const Token& token, std::optional<std::size_t> indent) {
    if (open_.empty()) {
      ++strays_;
      return;
    }
    if (indent && *indent > open_.back().indent && !unopened_)
      unopened_ = {token.span.offset, {token.span, "by the indentation, this '}' lacks its '{'"}};
    // A line that merely stuck out does not count against a block that ends in its proper place.
    if (unclosed_ && unclosed_->culprit.span.offset == open_.back().brace.offset &&
        indent == open_.back().indent)
      unclosed_.reset();
    open_.pop_back();
  }

  std::vector<Block> open_;
  std::size_t strays_ = 0;
  std::size_t statementIndent_ = 0;
  bool statementEnded_ = true;
  std::optional<Imbalance> unclosed_;
  std::optional<Imbalance> unopened_;
};

// Only for the first token of a line.
std::optional<std::size_t> indentOf(const Token& token, std::string_view text) {
  const std::string_view before = text.substr(0, token.span.offset);
  const std::size_t last = before.find_last_not_of(" \t");
  if (last != std::string_view::npos && before[last] != '\n') return std::nullopt;
  return before.size() - (last + 1);
}

// Whether it leaves its line, and is not followed by what usually follows a string.
bool looksRunaway(const Token& string, std::string_view text) {
  const std::string_view rest = text.substr(string.span.offset + string.span.length);
  const bool endsWell = rest.starts_with(';') || rest.starts_with(')') || rest.starts_with(',') ||
                        rest.starts_with(" +");
  return !endsWell && string.text.find('\n') != std::string_view::npos;
}

} // namespace

std::optional<Imbalance> findImbalance(Scanner scanner, std::string_view text) {
  Braces braces;
  std::optional<Imbalance> runaway;
  for (Token token = scanner.next(); token.kind != Eof; token = scanner.next()) {
    if (token.kind == Error && scanner.problem() == DiagnosticId::UnterminatedString)
      return runaway;
    if (token.kind == String && !runaway && looksRunaway(token, text)) {
      const Span quote{token.span.offset, 1, token.span.line};
      runaway = {quote.offset, {quote, "this string may lack its closing quote"}};
    }
    braces.add(token, indentOf(token, text));
  }
  return braces.result();
}

} // namespace lox
