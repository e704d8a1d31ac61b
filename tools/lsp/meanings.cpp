#include "tools/lsp/meanings.h"

#include "runtime/natives.h"
#include "tools/format/pieces.h"

#include <algorithm>
#include <array>

namespace lox::tools::lsp {
namespace {

using check::Declaration;
using check::Id;
using check::kNoId;
using check::Known;
using check::Role;
using check::Symbol;

std::string nameOfTypes(Types set) {
  using namespace types;
  if (set == kAny) return "any";
  constexpr auto kNames = std::to_array<std::pair<Types, std::string_view>>({{kBoolean, "boolean"},
                                                                             {kNumber, "number"},
                                                                             {kList, "list"},
                                                                             {kMap, "map"},
                                                                             {kString, "string"},
                                                                             {kClosure, "function"},
                                                                             {kNil, "nil"}});
  std::string text;
  for (const auto& [each, name] : kNames)
    if (set.overlaps(each)) text.append(text.empty() ? "" : "|").append(name);
  return text;
}

Known likelyReceiver(const check::Program& program, const check::Mention& mention) {
  if (mention.expression == kNoId) return {};
  return check::Values(program, check::Belief::Likely)
      .receiverOf(program.index().expressions[mention.expression]);
}

} // namespace

std::vector<const Declaration*> declarationsOf(const check::Program& program,
                                               const check::Mention& mention) {
  const check::Index& index = program.index();
  const Symbol& symbol = index.symbols[mention.symbol];
  std::vector<const Declaration*> all;
  for (const Id id : symbol.declarations) {
    const Declaration& declaration = index.declarations[id];
    if (declaration.name.offset == mention.span.offset) return {&declaration};
    all.push_back(&declaration);
  }
  if (symbol.kind != Symbol::Kind::Property) return all;

  const Known receiver = likelyReceiver(program, mention);
  const auto builtins = check::builtinMethodsOf(receiver);
  if (std::ranges::find(builtins, symbol.name, &NativeInfo::name) != builtins.end()) return {};
  const Declaration* found = nullptr;
  for (const Id id : check::Values(program, check::Belief::Likely).membersOf(receiver)) {
    const Declaration& member = index.declarations[id];
    // Of two with one name in the nearest class, the later stands.
    if (member.symbol == mention.symbol && (found == nullptr || found->owner == member.owner))
      found = &member;
  }
  return found != nullptr ? std::vector{found} : all;
}

bool isCaught(const check::Index& index, Id expression) {
  if (expression == kNoId) return false;
  const check::Expression& variable = index.expressions[expression];
  return variable.kind == check::Expression::Kind::Variable &&
         std::ranges::any_of(index.symbols[variable.subject].declarations,
                             [&](Id id) { return index.declarations[id].role == Role::Caught; });
}

std::vector<BuiltinType> builtinTypesFor(const Known& receiver, Dialect dialect) {
  if (dialect == Dialect::Clox) return {};
  std::vector<BuiltinType> all{
      {"list.", listMethods()}, {"map.", mapMethods()}, {"string.", stringMethods()}};
  if (receiver.kind == Known::Kind::Nothing || receiver.types == types::kAny) return all;
  Known present = receiver;
  present.types = receiver.types.without(types::kNil);
  std::erase_if(all, [&](const BuiltinType& type) {
    return type.methods.data() != check::builtinMethodsOf(present).data();
  });
  return all;
}

std::vector<std::pair<std::string_view, const NativeInfo*>>
builtinsOf(const check::Program& program, const check::Mention& mention) {
  const Symbol& symbol = program.index().symbols[mention.symbol];
  std::vector<BuiltinType> tables;
  if (symbol.kind == Symbol::Kind::Global && symbol.declarations.empty())
    tables = {{"", check::nativesOf(program.dialect())}};
  if (symbol.kind == Symbol::Kind::Property && mention.use == check::Mention::Use::Read)
    tables = builtinTypesFor(likelyReceiver(program, mention), program.dialect());

  std::vector<std::pair<std::string_view, const NativeInfo*>> found;
  for (const auto& [prefix, methods] : tables) {
    const auto named = std::ranges::find(methods, symbol.name, &NativeInfo::name);
    if (named == methods.end()) continue;
    for (const NativeInfo* form = &*named; form != nullptr; form = form->overload)
      found.emplace_back(prefix, form);
  }
  return found;
}

std::string summaryOf(std::string_view prefix, const NativeInfo& native) {
  std::string text = std::string(prefix).append(native.name) + '(';
  for (std::size_t at = 0; at < native.arity(); ++at)
    text.append(at > 0 ? ", " : "").append(nameOfTypes(native.parameters[at]));
  return text + (native.result.isEmpty() ? ")" : ") -> " + nameOfTypes(native.result));
}

std::string summaryOf(const check::Program& program, const Declaration& declaration) {
  const check::Index& index = program.index();
  const check::Values values(program, check::Belief::Likely);
  const Known value = values.of(declaration.value);
  std::string name(index.symbols[declaration.symbol].name);
  if (declaration.owner != kNoId)
    name = std::string(index.classes[declaration.owner].name) + '.' + name;
  const auto withParameters = [&](const std::string& callee) {
    return check::signatureOf(callee, index.functions[value.id]);
  };
  const auto withValue = [&] {
    if (value.kind == Known::Kind::Function) return withParameters(name + " = fun ");
    if (value.kind == Known::Kind::Instance)
      return (name + ": ").append(index.classes[value.id].name);
    return check::builtinMethodsOf(value).empty() ? name : name + ": " + nameOfTypes(value.types);
  };

  switch (declaration.role) {
  case Role::Variable:
  case Role::Item:
  case Role::Caught: return "var " + withValue();
  case Role::Parameter: return "(parameter) " + name;
  case Role::Field: return "(field) " + withValue();
  case Role::Function: return "fun " + withParameters(name);
  case Role::Method: return withParameters(name);
  case Role::StaticMethod: return "static " + withParameters(name);
  case Role::Alias: return "(module) " + name;
  case Role::Class: break;
  }
  const check::Function* initializer = values.initializerOf(value.id);
  std::string text =
      "class " + (initializer != nullptr ? check::signatureOf(name, *initializer) : name);
  if (const Id superclass = index.classes[value.id].superclass; superclass != kNoId)
    text.append(" < ").append(index.symbols[index.expressions[superclass].subject].name);
  return text;
}

std::string commentOn(const check::Program& program, const Declaration& declaration) {
  if (check::isGiven(declaration.role)) return {};
  const check::File& file = program.fileAt(declaration.extent.offset);
  const format::Pieces pieces = format::scanPieces(*file.source, program.dialect());
  const char* start = file.source->text().data() + file.own(declaration.extent).offset;
  auto first = std::ranges::find_if(
      pieces, [&](const format::Piece& piece) { return piece.text.data() == start; });
  if (first == pieces.end()) return {}; // It is inside a string.
  // The comment is about whatever comes first on the line.
  while (first != pieces.begin() && !first->followsLineEnd()) {
    --first;
    if (first->kind == TokenKind::LeftBrace || first->kind == TokenKind::Semicolon) return {};
  }

  std::string comment;
  std::uint32_t lineEndsAfter = first->lineEndsBefore;
  for (std::size_t at = first->comments.size(); at-- > 0 && lineEndsAfter == 1;) {
    std::string_view line = first->comments[at].text;
    lineEndsAfter = first->comments[at].lineEndsBefore;
    const bool beginsLine = lineEndsAfter > 0 || (at == 0 && first == pieces.begin());
    if (!beginsLine || !line.starts_with("//")) break;
    line.remove_prefix(std::min(line.find_first_not_of('/'), line.size()));
    if (line.starts_with(' ')) line.remove_prefix(1);
    comment.insert(0, std::string(line) + (comment.empty() ? "" : "\n"));
  }
  return comment;
}

} // namespace lox::tools::lsp
