#include "driver/repl/vocabulary.h"

#include "frontend/scanner.h"
#include "runtime/natives.h"
#include "runtime/operations.h"
#include "runtime/property_names.h"

#include <algorithm>
#include <span>
#include <string>

namespace lox::driver {
namespace {

using Tokens = std::span<const Token>;
using NameList = std::vector<std::string_view>;

bool opensBracket(TokenKind kind) {
  using enum TokenKind;
  return kind == LeftParen || kind == LeftBracket || kind == LeftBrace;
}

bool closesBracket(TokenKind kind) {
  using enum TokenKind;
  return kind == RightParen || kind == RightBracket || kind == RightBrace;
}

bool endsWith(Tokens tokens, TokenKind kind) {
  return !tokens.empty() && tokens.back().kind == kind;
}

// Whether a bracket after these tokens would be a call, an index or the body of a function.
bool endsWithOperand(Tokens tokens) {
  using enum TokenKind;
  if (tokens.empty()) return false;
  const TokenKind kind = tokens.back().kind;
  if (tokens.back().isWord("in")) return false;
  return closesBracket(kind) || kind == Identifier || kind == String || kind == StringEnd ||
         kind == This;
}

// The tokens before the bracket that the last one closes.
Tokens beforeOpening(Tokens tokens) {
  for (std::size_t depth = 0; !tokens.empty();) {
    const TokenKind kind = tokens.back().kind;
    tokens = tokens.first(tokens.size() - 1);
    if (closesBracket(kind)) ++depth;
    if (opensBracket(kind) && --depth == 0) break;
  }
  return tokens;
}

NameList namesOf(std::span<const NativeInfo> methods) {
  NameList names;
  for (const NativeInfo& method : methods) names.push_back(method.name);
  return names;
}

// Finds what the operand at the end of some tokens has.
class Receivers {
public:
  Receivers(const Source& entry, Engine& engine)
      : entry_(entry), engine_(engine), runtime_(engine.runtime()) {}

  NameList propertiesOfLast(Tokens tokens);

private:
  NameList propertiesOfLiteral(Tokens tokens);
  NameList propertiesOfChain(Tokens chain);
  [[nodiscard]] bool isLocal(const Token& name) const;
  Value global(std::string_view qualifier, std::string_view name);
  Value field(Value object, std::string_view name);

  const Source& entry_;
  Engine& engine_;
  Runtime& runtime_;
};

NameList Receivers::propertiesOfLast(Tokens tokens) {
  using enum TokenKind;
  if (!endsWith(tokens, Identifier)) return propertiesOfLiteral(tokens);
  std::size_t start = tokens.size() - 1;
  for (; endsWith(tokens.first(start), Dot); start -= 2)
    if (!endsWith(tokens.first(start - 1), Identifier)) return {};
  return propertiesOfChain(tokens.subspan(start));
}

NameList Receivers::propertiesOfLiteral(Tokens tokens) {
  using enum TokenKind;
  if (engine_.dialect() == Dialect::Clox) return {};
  if (endsWith(tokens, String) || endsWith(tokens, StringEnd)) return namesOf(stringMethods());
  if (tokens.empty() || !closesBracket(tokens.back().kind)) return {};
  const Tokens before = beforeOpening(tokens);
  if (endsWithOperand(before)) return {};
  if (endsWith(tokens, RightBracket)) return namesOf(listMethods());
  if (endsWith(tokens, RightBrace)) return namesOf(mapMethods());

  // A map that starts a statement needs parentheses.
  const Tokens inside = tokens.first(tokens.size() - 1);
  const bool holdsOnlyMap =
      endsWith(inside, RightBrace) && beforeOpening(inside).size() == before.size() + 1;
  return holdsOnlyMap ? namesOf(mapMethods()) : NameList();
}

// `chain` is names with a dot between each two.
NameList Receivers::propertiesOfChain(Tokens chain) {
  const std::string_view root = chain.front().text;
  if (isLocal(chain.front())) return {};
  const GlobalNames& globals = engine_.mainNames();
  Value value = global(globals.qualifierOf(root, false), root);
  std::size_t next = 2;
  if (const Module* module = globals.aliased(root).value_or(nullptr)) {
    if (chain.size() == 1) return {module->outline.names.begin(), module->outline.names.end()};
    value = global(module->qualifier, chain[next].text);
    next += 2;
  }
  for (; next < chain.size(); next += 2) value = field(value, chain[next].text);
  if (value.isUndefined()) return {};
  return propertiesOf(runtime_, value, is<Class>(value) ? Symbols::kStaticQualifier : "");
}

bool Receivers::isLocal(const Token& name) const {
  ScopeProbe probe;
  probe.offset = name.span.offset;
  Parser(entry_, nullptr, {.dialect = engine_.dialect(), .probe = &probe}).parse();
  return std::ranges::find(probe.locals, name.text) != probe.locals.end();
}

Value Receivers::global(std::string_view qualifier, std::string_view name) {
  return runtime_.symbols[std::string(qualifier).append(name)].global.value;
}

// Undefined if there is none.
Value Receivers::field(Value object, std::string_view name) {
  if (object.isUndefined() || !is<Instance>(object)) return Value::undefined();
  auto* instance = as<Instance>(object);
  const auto found = lookUp(runtime_, instance->shape, runtime_.symbols[name], Access::Get);
  return found && found->isField() ? readField(instance, *found) : Value::undefined();
}

} // namespace

std::vector<std::string_view> namesAfter(std::string_view before, Engine& engine) {
  const Source entry({}, std::string(before));
  Scanner scanner(entry, engine.dialect());
  std::vector<Token> tokens;
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next())
    tokens.push_back(token);
  if (endsWith(tokens, TokenKind::Dot))
    return Receivers(entry, engine).propertiesOfLast(Tokens(tokens).first(tokens.size() - 1));

  NameList names = engine.globalNames();
  for (const TokenInfo& token : kTokenInfo) names.push_back(token.keyword);
  return names;
}

} // namespace lox::driver
