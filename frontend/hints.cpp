#include "frontend/hints.h"

#include "frontend/limits.h"
#include "frontend/source.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <initializer_list>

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
    Foreign{" && & ", "Lox spells it 'and'"},
    Foreign{" || | ", "Lox spells it 'or'"},
    Foreign{" ' ` ", "strings take double quotes"},
    Foreign{" # ", "a comment starts with '//'"},
    // The scanner refuses these only in the book's dialect.
    Foreign{" [ ] % ? : ", "this is an extension, which --std=clox leaves out"},
};

bool isAnyOf(const Token& token, std::initializer_list<TokenKind> kinds) {
  return std::ranges::find(kinds, token.kind) != kinds.end();
}

// Advice on two tokens that were written as one operator.
std::string_view adviceOnPair(const Token& first, const Token& second) {
  if (first.span.offset + first.span.length != second.span.offset) return {};
  if (isAnyOf(first, {Plus, Minus}) && second.kind == first.kind) {
    return "Lox has no '++' or '--'; write 'n = n + 1'";
  }
  if (isAnyOf(first, {Plus, Minus, Star, Slash, Percent}) && second.kind == Equal) {
    return "Lox has no compound assignment; write 'n = n + 1'";
  }
  if (isAnyOf(first, {EqualEqual, BangEqual}) && second.kind == Equal) {
    return "Lox compares with '==' and '!='";
  }
  return {};
}

std::string adviceOnName(const Token& found) {
  if (infoOf(found.kind).keyword.empty()) return {};
  return fmt::format("'{}' is a reserved word", found.text);
}

std::string adviceOn(DiagnosticId id, const Token& previous, const Token& current) {
  using enum DiagnosticId;
  if (const auto advice = adviceOnPair(previous, current); !advice.empty()) {
    return std::string(advice);
  }
  switch (id) {
  case UnexpectedCharacter:
    if (continuesCharacter(current.text.back()))
      return "only strings and comments may go beyond ASCII";
    [[fallthrough]];
  case ExpectClassBody: return std::string(adviceOnForeign(current.text));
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

} // namespace

void addHints(Diagnostic& diagnostic, const Token& previous, const Token& current) {
  diagnostic.help = adviceOn(diagnostic.id, previous, current);
  Label& primary = diagnostic.primary;
  // A foreign keyword reads as a variable, and the parser trips on the token after it.
  const bool afterWord =
      previous.kind == Identifier && diagnostic.token.span.offset > previous.span.offset &&
      previous.span.line == current.span.line && isAnyOf(current, {Identifier, LeftBrace});
  if (afterWord && !adviceOnForeign(previous.text).empty()) {
    primary = {previous.span, "not a keyword of Lox"};
    diagnostic.related.reset();
    diagnostic.help = adviceOnForeign(previous.text);
  } else if (diagnostic.id == DiagnosticId::MissingLeftOperand && diagnostic.help.empty()) {
    primary.text = fmt::format("'{}' needs an operand on its left", diagnostic.token.text);
  } else if (diagnostic.id == DiagnosticId::UnterminatedString) {
    primary.span.length = 1;
    primary.text = "this string is never closed";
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
