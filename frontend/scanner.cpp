#include "frontend/scanner.h"

#include <algorithm>
#include <array>

namespace lox {
namespace {

constexpr std::string_view kNoBreakSpace = "\u00A0";
constexpr std::array<std::string_view, 5> kCurlyQuotes{"“", "”", "„", "‘", "’"};
constexpr std::size_t kCurlyQuoteLength = kCurlyQuotes[0].size();

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

constexpr bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

bool startsWithCurlyQuote(std::string_view text) {
  return std::ranges::any_of(kCurlyQuotes, [&](auto quote) { return text.starts_with(quote); });
}

// A program begins with ASCII, in which every other byte of UTF-16 is NUL.
bool looksLikeUtf16(std::string_view text) {
  if (text.size() < 4) return false;
  const auto isNul = [&](std::size_t at) { return text[at] == '\0'; };
  return isNul(0) != isNul(1) && isNul(0) == isNul(2) && isNul(1) == isNul(3);
}

// For each initial, where its keywords begin in kTokenInfo. Without any, a token that is no
// keyword.
constexpr auto kKeywordsByInitial = [] {
  std::array<std::uint8_t, 128> first{};
  for (std::size_t kind = kTokenInfo.size(); kind-- > 0;) {
    const std::string_view keyword = kTokenInfo[kind].keyword;
    if (!keyword.empty()) first[static_cast<unsigned char>(keyword[0])] = kind;
  }
  return first;
}();

TokenKind classifyWord(std::string_view word) {
  std::size_t kind = kKeywordsByInitial[static_cast<unsigned char>(word[0])];
  for (; kTokenInfo[kind].keyword.starts_with(word[0]); ++kind) {
    if (kTokenInfo[kind].keyword == word) return static_cast<TokenKind>(kind);
  }
  return TokenKind::Identifier;
}

} // namespace

Scanner::Scanner(const Source& source, Dialect dialect)
    : begin_(source.text().data()), end_(begin_ + source.text().size()), start_(begin_),
      cursor_(begin_), dialect_(dialect) {
  if (rest().starts_with("#!")) skipLine();
}

Token Scanner::next() {
  using enum TokenKind;
  skipBlanks();
  start_ = cursor_;
  if (cursor_ == end_) return make(Eof);

  const char c = *cursor_++;
  if (isLetter(c)) return identifier();
  if (isDigit(c)) return number();
  switch (c) {
  case '(': return make(LeftParen);
  case ')': return make(RightParen);
  case '{': return make(LeftBrace);
  case '}': return make(RightBrace);
  case ',': return make(Comma);
  case '.': return make(Dot);
  case '-': return make(Minus);
  case '+': return make(Plus);
  case ';': return make(Semicolon);
  case '/': return recognisesBlockComments_ && match('*') ? blockComment() : make(Slash);
  case '*': return make(Star);
  case '!': return make(match('=') ? BangEqual : Bang);
  case '=': return make(match('=') ? EqualEqual : Equal);
  case '>': return make(match('=') ? GreaterEqual : Greater);
  case '<': return make(match('=') ? LessEqual : Less);
  case '"': return string();
  case '[': return extension(LeftBracket);
  case ']': return extension(RightBracket);
  case '%': return extension(Percent);
  case '?': return extension(Question);
  case ':': return extension(Colon);
  default: return stray();
  }
}

inline void Scanner::skipBlanks() {
  for (;;) {
    const char c = *cursor_;
    if (c == ' ' || c == '\t' || c == '\r') {
      ++cursor_;
    } else if (c == '\n') {
      ++cursor_;
      ++line_;
    } else if (c == '/' && cursor_[1] == '/') {
      skipLine();
    } else {
      return;
    }
  }
}

void Scanner::skipLine() { cursor_ += std::min(rest().find('\n'), rest().size()); }

bool Scanner::match(char expected) {
  if (*cursor_ != expected) return false;
  ++cursor_;
  return true;
}

inline Token Scanner::identifier() {
  while (isLetter(*cursor_) || isDigit(*cursor_)) ++cursor_;
  return make(classifyWord({start_, cursor_}));
}

Token Scanner::number() {
  while (isDigit(*cursor_)) ++cursor_;
  if (*cursor_ == '.' && isDigit(cursor_[1])) {
    ++cursor_;
    while (isDigit(*cursor_)) ++cursor_;
  }
  return make(TokenKind::Number);
}

Token Scanner::string() {
  for (; cursor_ != end_ && *cursor_ != '"'; ++cursor_) {
    if (*cursor_ == '\n') ++line_;
  }
  return match('"') ? make(TokenKind::String) : error(DiagnosticId::UnterminatedString);
}

Token Scanner::blockComment() {
  const Token opening = error(DiagnosticId::BlockComment);
  for (; cursor_ != end_ && !rest().starts_with("*/"); ++cursor_) {
    if (*cursor_ == '\n') ++line_;
  }
  if (match('*')) match('/');
  return opening;
}

Token Scanner::extension(TokenKind kind) {
  return dialect_ == Dialect::Lox ? make(kind) : error(DiagnosticId::UnexpectedCharacter);
}

// A character that begins no token.
Token Scanner::stray() {
  cursor_ = start_;
  if (cursor_ - begin_ < 2 && looksLikeUtf16({begin_, end_})) {
    const Token token = error(DiagnosticId::UnmarkedUtf16);
    cursor_ = end_;
    return token;
  }
  if (startsWithCurlyQuote(rest())) {
    if (reportedCurlyQuote_) return curlyString();
    return mend(DiagnosticId::CurlyQuote, kCurlyQuoteLength, reportedCurlyQuote_);
  }
  if (rest().starts_with(kNoBreakSpace)) {
    if (!reportedNoBreakSpace_) {
      return mend(DiagnosticId::NoBreakSpace, kNoBreakSpace.size(), reportedNoBreakSpace_);
    }
    for (; rest().starts_with(kNoBreakSpace); skipBlanks()) cursor_ += kNoBreakSpace.size();
    return next();
  }

  // `&&`, `||` and a character of several bytes are each one mistake.
  const char c = *cursor_++;
  if (c == '&' || c == '|') match(c);
  while (continuesCharacter(*cursor_)) ++cursor_;
  return error(DiagnosticId::UnexpectedCharacter);
}

Token Scanner::curlyString() {
  cursor_ += kCurlyQuoteLength;
  while (cursor_ != end_ && *cursor_ != '\n' && !match('"')) {
    // Between letters it is an apostrophe, as in “don’t”.
    if (startsWithCurlyQuote(rest()) && !isLetter(cursor_[kCurlyQuoteLength])) {
      cursor_ += kCurlyQuoteLength;
      break;
    }
    ++cursor_;
  }
  return make(TokenKind::String);
}

// Reports the character at the cursor, and leaves it to be scanned again as what was meant.
Token Scanner::mend(DiagnosticId problem, std::size_t length, bool& reported) {
  reported = true;
  cursor_ += length;
  const Token token = error(problem);
  cursor_ = start_;
  return token;
}

Token Scanner::error(DiagnosticId problem) {
  problem_ = problem;
  return make(TokenKind::Error);
}

Token Scanner::make(TokenKind kind) const {
  const auto offset = static_cast<std::uint32_t>(start_ - begin_);
  const auto length = static_cast<std::uint32_t>(cursor_ - start_);
  return {kind, {offset, length, line_}, {start_, length}};
}

} // namespace lox
