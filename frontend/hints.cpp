#include "frontend/hints.h"

#include "frontend/limits.h"
#include "frontend/source.h"
#include "frontend/spelling.h"
#include "frontend/utf8.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <initializer_list>
#include <vector>

namespace lox {
namespace {

using enum TokenKind;

struct Foreign {
  std::string_view spellings; // Each between spaces.
  std::string_view advice;
};

constexpr std::array kForeign{
    Foreign{" function func def fn ", "Lox declares a function with 'fun'"},
    Foreign{" let const ", "Lox declares a variable with 'var'"},
    Foreign{" null NULL None undefined ", "Lox spells it 'nil'"},
    Foreign{" True False ", "Lox spells its booleans 'true' and 'false'"},
    Foreign{" self ", "Lox spells it 'this'"},
    Foreign{" new ", "call the class to make an instance: 'Point()'"},
    Foreign{" extends ", "Lox inherits with '<': 'class Dog < Animal'"},
    Foreign{" elif elsif elseif ", "Lox spells it 'else if'"},
    Foreign{" not ", "Lox spells it '!'"},
    Foreign{" && ", "Lox spells it 'and'"},
    Foreign{" || ", "Lox spells it 'or'"},
    Foreign{" & | ~ ", "Lox has no operators on bits; for conditions it has 'and', 'or' and '!'"},
    Foreign{" ^ ", "Lox has no operators on bits; for a power, write 'pow(x, y)'"},
    Foreign{" ` ", "strings take double quotes, or single ones for escapes and '${value}'"},
    Foreign{" raise ", "Lox spells it 'throw'"},
    Foreign{" except rescue ", "Lox spells it 'catch (e)'"},
    Foreign{" finally ", "Lox has no 'finally'; put the code after the 'catch' block"},
    Foreign{" # ", "a comment starts with '//'"},
    // The scanner refuses these only in the book's dialect.
    Foreign{" [ ] % ? : ' ", kExtensionAdvice},
};

bool isAnyOf(const Token& token, std::initializer_list<TokenKind> kinds) {
  return std::ranges::find(kinds, token.kind) != kinds.end();
}

// Whether an operand is followed by a comment that ends as the statement should have.
bool isDivisionAfter(const Token& operand, std::string_view text) {
  if (!isAnyOf(operand, {Number, Identifier, RightParen, RightBracket})) return false;
  std::string_view rest = text.substr(operand.span.offset + operand.span.length);
  rest = rest.substr(0, rest.find('\n'));
  rest.remove_prefix(std::min(rest.find_first_not_of(' '), rest.size()));
  return rest.starts_with("//") && (rest.ends_with(';') || rest.ends_with('{'));
}

// Advice on two tokens that were written as one operator.
std::string_view adviceOnPair(const Token& first, const Token& second, std::string_view text,
                              Dialect dialect) {
  // In `n--` the parser has read both signs, in `n++` one, and in `++n` neither.
  const std::string_view behind = text.substr(0, first.span.offset + first.span.length);
  if (behind.ends_with("--") || text.substr(first.span.offset).starts_with("++") ||
      text.substr(second.span.offset).starts_with("++")) {
    return dialect == Dialect::Clox ? "Lox has no '++' or '--'; write 'n = n + 1'"
                                    : "Lox has no '++' or '--'; write 'n += 1'";
  }
  if (text.substr(first.span.offset).starts_with("=>") ||
      text.substr(second.span.offset).starts_with(") =>"))
    return "Lox has no '=>'; write 'fun (x) { return x; }' for a function, or '>=' to compare";
  if (isDivisionAfter(first, text))
    return "'//' starts a comment; to divide and round down, write 'floor(a / b)'";
  if (behind.size() != second.span.offset) return {};
  // The default dialect scans these as one token.
  if (isAnyOf(first, {Plus, Minus, Star, Slash}) && second.kind == Equal) return kExtensionAdvice;
  if (isAnyOf(first, {EqualEqual, BangEqual}) && second.kind == Equal) {
    return "Lox compares with '==' and '!='";
  }
  return {};
}

std::string adviceOnName(const Token& found) {
  if (infoOf(found.kind).keyword.empty()) return {};
  return fmt::format("'{}' is a reserved word", found.text);
}

std::string adviceOn(DiagnosticId id, const Token& previous, const Token& current,
                     std::string_view text, Dialect dialect) {
  using enum DiagnosticId;
  if (const auto advice = adviceOnPair(previous, current, text, dialect); !advice.empty()) {
    return std::string(advice);
  }
  switch (id) {
  case UnexpectedCharacter:
    if (continuesCharacter(current.text.back()))
      return "only strings and comments may go beyond ASCII";
    if (dialect == Dialect::Clox && (current.text == "`" || current.text == "\\"))
      return "strings take double quotes, and have no escapes";
    if (current.text == "\\") return "only single-quoted strings have escapes";
    return std::string(adviceOnForeign(current.text));
  case ExpectClassBody:
    return std::string(adviceOnForeign(current.kind == Colon ? "extends" : current.text));
  case InvalidEscape: return R"(the escapes are \n \t \r \\ \' \" \$ \xHH and \u{H...})";
  case ExpectCatch: return std::string(adviceOnForeign(current.text));
  case ExpectDotAfterModule: return "a module is not a value; name something in it";
  case ExpectSemicolonAfterExpression:
    if (previous.isWord("import")) return R"(the path goes in quotes: 'import "shapes";')";
    if (current.kind != Colon) return {};
    return "a '{' that starts a statement opens a block; to make a map, put it in parentheses";
  case ExpectSemicolonAfterVariable:
    if (current.isWord("of")) return "Lox spells it 'for (var item in list)'";
    return current.kind == Comma ? "each variable needs a 'var' of its own" : "";
  case ExpectMethodName:
    if (current.kind == Fun) return "a method is declared without 'fun'";
    if (current.kind == Var) return "fields are not declared; assign 'this.name' in 'init'";
    return adviceOnName(current);
  case ExpectVariableName:
  case ExpectFunctionName:
  case ExpectParameterName:
  case ExpectClassName:
  case ExpectPropertyName: return adviceOnName(current);
  case ExpectExpression:
    if (current.kind == LeftBrace && previous.kind != RightParen && previous.kind != Semicolon)
      return std::string(kExtensionAdvice); // Otherwise it would have begun a map.
    if (current.kind == Else)
      return "this 'else' follows no 'if'; in the REPL, put it on the line that ends the 'if'";
    if (!isAnyOf(current, {Var, Class}) || !isAnyOf(previous, {RightParen, Else})) return {};
    return "a declaration here needs '{' and '}' around it";
  case InvalidAssignmentTarget:
    return "only a variable, a property or an item can be assigned; to compare, write '=='";
  case ReadInOwnInitializer:
    return "give the new variable another name, or declare it first and assign it afterwards";
  case ReturnValueFromInitializer: return "'init' always returns 'this'";
  case TooMuchNesting: return fmt::format("the limit is {} levels", kMaxNesting);
  default: return {};
  }
}

// The name before the `(` that `closing` closes, if that is on the same line.
Span calleeOf(const Token& closing, std::string_view text) {
  std::uint32_t end = closing.span.offset;
  for (int depth = 1; depth > 0; --end) {
    if (end == 0 || text[end - 1] == '\n') return {};
    if (text[end - 1] == ')') ++depth;
    if (text[end - 1] == '(') --depth;
  }
  while (end > 0 && text[end - 1] == ' ') --end;
  std::uint32_t start = end;
  while (start > 0 &&
         (std::isalnum(static_cast<unsigned char>(text[start - 1])) != 0 || text[start - 1] == '_'))
    --start;
  return {start, end - start, closing.span.line};
}

// A word that is no keyword reads as a variable or a call, and the parser trips on what follows.
Span wordBefore(const Token& previous, const Token& current, std::string_view text) {
  if (previous.span.line != current.span.line) return {};
  if (previous.kind == RightParen && current.kind == LeftBrace) return calleeOf(previous, text);
  const bool trips = isAnyOf(current, {Identifier, LeftBrace, Number, String});
  return previous.kind == Identifier && trips ? previous.span : Span{};
}

std::string adviceOnWord(std::string_view word, DiagnosticId id, Dialect dialect) {
  const bool isExtension = word == "try" || word == "throw" || word == "import" || word == "static";
  if ((isExtension || word == "raise") && dialect == Dialect::Clox)
    return std::string(kExtensionAdvice);
  if (isExtension) return {};
  const std::string_view foreign = adviceOnForeign(word);
  if (id == DiagnosticId::ExpectParenAfterFunctionName)
    return foreign == adviceOnForeign("function") ? "a method is declared by its name alone" : "";
  if (!foreign.empty()) return std::string(foreign);
  if (id != DiagnosticId::ExpectSemicolonAfterExpression) return {};
  std::vector<std::string_view> keywords;
  for (const TokenInfo& token : kTokenInfo) {
    if (token.keyword == word) return {};
    if (!token.keyword.empty()) keywords.push_back(token.keyword);
  }
  return suggestName(word, keywords);
}

} // namespace

void addHints(Diagnostic& diagnostic, const Token& previous, const Token& current,
              std::string_view text, Dialect dialect) {
  if (!diagnostic.help.empty()) return;
  diagnostic.help = adviceOn(diagnostic.id, previous, current, text, dialect);
  if (current.isWord("in") && diagnostic.help.empty() && previous.kind == Identifier) {
    diagnostic.help = dialect == Dialect::Clox ? kExtensionAdvice
                                               : "'in' belongs only in 'for (var item in list)'";
    return;
  }
  Label& primary = diagnostic.primary;
  const Span word = diagnostic.token.span.offset > previous.span.offset
                        ? wordBefore(previous, current, text)
                        : Span{};
  const std::string onWord = word.length == 0 ? ""
                                              : adviceOnWord(text.substr(word.offset, word.length),
                                                             diagnostic.id, dialect);
  if (!onWord.empty()) {
    primary = {word, "not a keyword of Lox"};
    diagnostic.related.reset();
    diagnostic.help = onWord;
  } else if (diagnostic.id == DiagnosticId::MissingLeftOperand && diagnostic.help.empty()) {
    primary.text = fmt::format("'{}' needs an operand on its left", diagnostic.token.text);
  } else if (diagnostic.id == DiagnosticId::UnterminatedString) {
    primary.span.length = 1;
    primary.text = "this string is never closed";
  } else if (diagnostic.id == DiagnosticId::UnterminatedComment) {
    primary.text = "this comment is never closed";
  }
}

std::string_view adviceOnForeign(std::string_view spelling) {
  const std::string word = fmt::format(" {} ", spelling);
  for (const Foreign& foreign : kForeign) {
    if (foreign.spellings.find(word) != std::string_view::npos) return foreign.advice;
  }
  return {};
}

} // namespace lox
