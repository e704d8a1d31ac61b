#include "frontend/scanner.h"

#include "frontend/utf8.h"

#include <algorithm>
#include <array>
#include <span>
#include <utility>

namespace lox {
namespace {

// In UTF-8, then in Windows-1252.
constexpr auto kNoBreakSpaces = std::to_array<std::string_view>({"\u00A0", "\xA0"});
constexpr auto kCurlyQuotes =
    std::to_array<std::string_view>({"“", "”", "„", "‘", "’", "\x91", "\x92", "\x93", "\x94"});

constexpr bool isDigit(char c) { return c >= '0' && c <= '9'; }

constexpr bool isLetter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_';
}

constexpr auto kInWord = [] {
  std::array<bool, 256> table{};
  for (char c = 0; c <= 'z'; ++c) table[static_cast<unsigned char>(c)] = isLetter(c) || isDigit(c);
  return table;
}();

// The length of the one that the text starts with, or 0.
std::size_t lengthOfAny(std::span<const std::string_view> characters, std::string_view text) {
  for (const std::string_view character : characters)
    if (text.starts_with(character)) return character.size();
  return 0;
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

bool isIdentifier(std::string_view text) {
  return !text.empty() && isLetter(text[0]) &&
         std::ranges::all_of(text, [](char c) { return isLetter(c) || isDigit(c); }) &&
         classifyWord(text) == TokenKind::Identifier;
}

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
  case '{': return leftBrace();
  case '}': return rightBrace();
  case ',': return make(Comma);
  case '.': return make(Dot);
  case '-': return arithmetic(Minus, MinusEqual);
  case '+': return arithmetic(Plus, PlusEqual);
  case ';': return make(Semicolon);
  case '/': return slash();
  case '*': return arithmetic(Star, StarEqual);
  case '!': return make(match('=') ? BangEqual : Bang);
  case '=': return make(match('=') ? EqualEqual : Equal);
  case '>': return make(match('=') ? GreaterEqual : Greater);
  case '<': return make(match('=') ? LessEqual : Less);
  case '"': return string();
  case '\'': return dialect_ == Dialect::Lox ? quotedPiece(String, StringStart) : stray();
  case '[': return extension(LeftBracket);
  case ']': return extension(RightBracket);
  case '%': return extension(arithmetic(Percent, PercentEqual).kind);
  case '?': return extension(Question);
  case ':': return extension(Colon);
  default: return stray();
  }
}

Token Scanner::skim() {
  using enum TokenKind;
  static constexpr auto kStops = [] {
    std::array<bool, 256> stops{true}; // The text ends with a NUL.
    for (const unsigned char byte : std::string_view("({};\"'/")) stops[byte] = true;
    return stops;
  }();
  for (;;) {
    const char* stop = cursor_;
    while (!kStops[static_cast<unsigned char>(*stop)]) ++stop;
    start_ = stop;
    cursor_ = stop + (stop != end_ ? 1 : 0);
    switch (*stop) {
    case '(': return make(LeftParen);
    case '{': return leftBrace();
    case '}':
      if (const Token token = rightBrace(); token.kind == RightBrace) return token;
      break;
    case ';': return make(Semicolon);
    case '"': string(); break;
    case '\'': quotedPiece(String, StringStart); break;
    case '/':
      if (*cursor_ == '/') skipLine();
      if (*cursor_ == '*') {
        cursor_ = stop;
        if (!skipBlockComment()) cursor_ = end_;
      }
      break;
    default:
      if (stop == end_) return make(Eof);
    }
  }
}

// It works on a copy of the cursor, which can then stay in a register.
[[gnu::always_inline]] inline void Scanner::skipBlanks() {
  for (;;) {
    const char* at = cursor_;
    for (; *at == ' ' || *at == '\n' || *at == '\t' || *at == '\r'; ++at)
      line_ += *at == '\n' ? 1 : 0;
    cursor_ = at;
    if (*at != '/' || !skipComment()) return;
  }
}

// At a `/`. Returns whether that began a comment.
bool Scanner::skipComment() {
  if (cursor_[1] == '*') return dialect_ == Dialect::Lox && skipBlockComment();
  if (cursor_[1] != '/') return false;
  skipLine();
  return true;
}

void Scanner::skipLine() { cursor_ += std::min(rest().find('\n'), rest().size()); }

// At a `/*`. Stays there, and returns false, if the comment never ends.
bool Scanner::skipBlockComment() {
  const std::size_t closing = rest().find("*/", 2);
  if (closing == std::string_view::npos) return false;
  line_ += static_cast<std::uint32_t>(std::count(cursor_, cursor_ + closing, '\n'));
  cursor_ += closing + 2;
  return true;
}

bool Scanner::match(char expected) {
  if (*cursor_ != expected) return false;
  ++cursor_;
  return true;
}

inline Token Scanner::identifier() {
  const char* at = cursor_;
  while (kInWord[static_cast<unsigned char>(*at)]) ++at;
  cursor_ = at;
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
  const std::uint32_t firstLine = line_;
  for (; cursor_ != end_ && *cursor_ != '"'; ++cursor_) {
    if (*cursor_ == '\n') ++line_;
  }
  if (match('"')) return make(TokenKind::String);
  const std::string_view text(start_, end_);
  if (text.substr(0, text.find('\n')).find("”") == std::string_view::npos)
    return error(DiagnosticId::UnterminatedString);
  cursor_ = start_;
  line_ = firstLine;
  return curlyString(1);
}

// The text of a single-quoted string, up to its end or its next `${`. See escapes.h for the rest.
Token Scanner::quotedPiece(TokenKind atQuote, TokenKind atInterpolation) {
  for (bool isEscaped = false; cursor_ != end_;) {
    const char c = *cursor_++;
    if (c == '\n') ++line_;
    if (std::exchange(isEscaped, false)) continue;
    isEscaped = c == '\\';
    if (c == '\'') return make(atQuote);
    if (c == '$' && match('{')) {
      interpolations_.push_back(0);
      return make(atInterpolation);
    }
  }
  return error(DiagnosticId::UnterminatedString);
}

Token Scanner::leftBrace() {
  if (isInterpolating()) ++interpolations_.back();
  return make(TokenKind::LeftBrace);
}

Token Scanner::rightBrace() {
  if (!isInterpolating() || interpolations_.back()-- > 0) return make(TokenKind::RightBrace);
  interpolations_.pop_back();
  return quotedPiece(TokenKind::StringEnd, TokenKind::StringMiddle);
}

// A comment that the dialect allows, and that ends, has been skipped already.
Token Scanner::slash() {
  const bool allowsComment = dialect_ == Dialect::Lox;
  if (!(allowsComment || recognisesBlockComments_) || !match('*'))
    return arithmetic(TokenKind::Slash, TokenKind::SlashEqual);
  const Token opening =
      error(allowsComment ? DiagnosticId::UnterminatedComment : DiagnosticId::BlockComment);
  cursor_ = start_;
  if (!skipBlockComment()) {
    line_ += static_cast<std::uint32_t>(std::count(cursor_, end_, '\n'));
    cursor_ = end_;
  }
  return opening;
}

Token Scanner::arithmetic(TokenKind plain, TokenKind compound) {
  return make(dialect_ == Dialect::Lox && match('=') ? compound : plain);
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
  if (const std::size_t quote = lengthOfAny(kCurlyQuotes, rest())) return curlyString(quote);
  if (std::size_t space = lengthOfAny(kNoBreakSpaces, rest())) {
    if (!reportedNoBreakSpace_)
      return mend(DiagnosticId::NoBreakSpace, space, reportedNoBreakSpace_);
    for (; space != 0; space = lengthOfAny(kNoBreakSpaces, rest())) {
      cursor_ += space;
      skipBlanks();
    }
    return next();
  }

  // `&&`, `||` and a character of several bytes are each one mistake.
  const char c = *cursor_++;
  if (c == '&' || c == '|') match(c);
  while (continuesCharacter(*cursor_)) ++cursor_;
  return error(DiagnosticId::UnexpectedCharacter);
}

// A string that has a curly quote at one end or both. `opening` is the length of its first quote.
Token Scanner::curlyString(std::size_t opening) {
  if (!reportedCurlyQuote_) return mend(DiagnosticId::CurlyQuote, opening, reportedCurlyQuote_);
  cursor_ += opening;
  while (cursor_ != end_ && *cursor_ != '\n' && !match('"')) {
    // Between letters it is an apostrophe, as in “don’t”.
    const std::size_t quote = lengthOfAny(kCurlyQuotes, rest());
    const bool leadsCharacter = static_cast<unsigned char>(*cursor_) >= 0xC0;
    cursor_ += std::max<std::size_t>(quote, 1);
    if (quote != 0 && !isLetter(*cursor_)) break;
    while (leadsCharacter && continuesCharacter(*cursor_)) ++cursor_;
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
