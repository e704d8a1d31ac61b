#include "frontend/outline.h"

#include "frontend/escapes.h"
#include "frontend/scanner.h"

#include <utility>

namespace lox {

using enum TokenKind;

namespace {

bool declaresNext(const Token& token) {
  return token.kind == Var || token.kind == Fun || token.kind == Class;
}

// An argument looks the same, and is as sure a sign that the word is a name.
bool isParameterBetween(const Token& before, const Token& after) {
  return (before.kind == LeftParen || before.kind == Comma) &&
         (after.kind == RightParen || after.kind == Comma);
}

// `ahead` is just after the path.
std::string_view aliasAt(Scanner ahead) {
  if (!ahead.next().isWord("as")) return {};
  const Token name = ahead.next();
  return name.kind == Identifier ? name.text : std::string_view();
}

} // namespace

Outline outlineOf(const Source& source) {
  Outline outline;
  Scanner scanner(source, Dialect::Lox);
  std::size_t depth = 0;
  Token before;
  for (Token token = scanner.next(); token.kind != Eof;) {
    const Token after = scanner.next();
    if (token.kind == LeftBrace || token.kind == LeftParen) ++depth;
    if ((token.kind == RightBrace || token.kind == RightParen) && depth > 0) --depth;

    if (depth == 0 && token.kind == Identifier && declaresNext(before))
      outline.names.insert(token.text);
    if (depth == 0 && token.isWord("import") && after.kind == String)
      outline.imports.push_back({decodeString(after, source).bytes, aliasAt(scanner)});
    if (token.isWord("throw"))
      outline.namesThrow |= declaresNext(before) || isParameterBetween(before, after);
    before = std::exchange(token, after);
  }
  return outline;
}

bool mayImport(const Source& source) {
  return source.text().find("import") != std::string_view::npos;
}

} // namespace lox
