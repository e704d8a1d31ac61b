// Completion. The program is read with a letter put in at the cursor, so that the parser finds a
// name there and says what kind it is, even where nothing has been typed yet.
#include "frontend/scanner.h"
#include "runtime/natives.h"
#include "tools/lsp/features.h"
#include "tools/lsp/meanings.h"

#include <array>

namespace lox::tools::lsp {
namespace {

// It completes no keyword, and after a number's `.` it is no digit.
constexpr std::string_view kStandIn = "Z";

enum class ItemKind : std::uint8_t {
  Method = 2,
  Function = 3,
  Field = 5,
  Variable = 6,
  Class = 7,
  Module = 9,
  Keyword = 14,
};

ItemKind itemKindOf(check::Role role) {
  using enum check::Role;
  switch (role) {
  case Variable:
  case Parameter:
  case Item:
  case Caught: return ItemKind::Variable;
  case Function: return ItemKind::Function;
  case Class: return ItemKind::Class;
  case Method:
  case StaticMethod: return ItemKind::Method;
  case Field: return ItemKind::Field;
  case Alias: return ItemKind::Module;
  }
  return ItemKind::Variable;
}

// The first of each name stands, so they are offered from the nearest.
class Offers {
public:
  Offers(const check::Program& program, std::uint32_t offset)
      : program_(program), index_(program.index()), offset_(offset) {}

  void addVisibleNames();
  void addMembersOfModule(std::string_view qualifier);
  void addMembers(const check::Known& receiver);
  void addCandidatesFor(const check::Expression& property);

  Json take() { return std::move(items_); }

private:
  void add(check::Id declaration);
  void add(std::string_view name, ItemKind kind, const std::string& detail = {});

  const check::Program& program_;
  const check::Index& index_;
  std::uint32_t offset_;
  std::set<std::string_view> names_;
  Json items_ = Json::array();
};

void Offers::add(std::string_view name, ItemKind kind, const std::string& detail) {
  if (!names_.insert(name).second) return;
  Json& item = items_.emplace_back();
  item["label"] = name;
  item["kind"] = static_cast<int>(kind);
  if (!detail.empty()) item["detail"] = detail;
}

void Offers::add(check::Id id) {
  const check::Declaration& declaration = index_.declarations[id];
  const std::string_view name = index_.symbols[declaration.symbol].name;
  if (!check::touches(declaration.name, offset_) && !names_.contains(name))
    add(name, itemKindOf(declaration.role), summaryOf(program_, declaration));
}

void Offers::addVisibleNames() {
  for (const check::Id symbol : program_.visibleAt(offset_))
    add(index_.symbols[symbol].declarations.front());
  for (const NativeInfo& native : check::nativesOf(program_.dialect()))
    add(native.name, ItemKind::Function, summaryOf("", native));
  for (const TokenInfo& token : kTokenInfo)
    if (!token.keyword.empty()) add(token.keyword, ItemKind::Keyword);
  if (program_.dialect() == Dialect::Clox) return;
  for (const char* word :
       {"as", "break", "catch", "continue", "import", "in", "static", "throw", "try"})
    add(word, ItemKind::Keyword);
}

void Offers::addMembersOfModule(std::string_view qualifier) {
  for (const check::Symbol& symbol : index_.symbols) {
    const bool isMember =
        symbol.kind == check::Symbol::Kind::Global && symbol.qualifier == qualifier;
    if (isMember && !symbol.declarations.empty()) add(symbol.declarations.front());
  }
}

void Offers::addMembers(const check::Known& receiver) {
  for (const check::Id member : check::Values(program_, check::Belief::Likely).membersOf(receiver))
    add(member);
  const bool isUnknown =
      receiver.kind == check::Known::Kind::Nothing || receiver.types == types::kAny;
  for (check::Id id = 0; id < index_.declarations.size(); ++id) {
    const check::Declaration& declaration = index_.declarations[id];
    if (index_.symbols[declaration.symbol].kind != check::Symbol::Kind::Property) continue;
    // A field that is assigned from outside any class may be on any instance.
    const bool isStray = declaration.owner == check::kNoId;
    if (isUnknown || (isStray && receiver.kind == check::Known::Kind::Instance)) add(id);
  }
  for (const auto& [prefix, methods] : builtinTypesFor(receiver, program_.dialect()))
    for (const NativeInfo& method : methods)
      add(method.name, ItemKind::Method, summaryOf(prefix, method));
}

void Offers::addCandidatesFor(const check::Expression& property) {
  const check::Values values(program_, check::Belief::Likely);
  const check::Known receiver = values.receiverOf(property);
  if (isCaught(index_, property.operand))
    for (const std::string_view field : kErrorFields) add(field, ItemKind::Field);
  if (property.kind != check::Expression::Kind::Super ||
      receiver.kind != check::Known::Kind::Instance)
    return addMembers(receiver);
  // `super` reaches no field.
  for (const check::Id member : values.membersOf(receiver))
    if (index_.declarations[member].role != check::Role::Field) add(member);
}

// The two tokens before the name that holds `offset`, nearest first. Nothing if no name does, as in
// a comment or a string.
std::optional<std::array<Token, 2>> tokensBeforeName(const Source& source, Dialect dialect,
                                                     std::uint32_t offset) {
  Scanner scanner(source, dialect);
  std::array<Token, 2> before{};
  Token token = scanner.next();
  for (; token.kind != TokenKind::Eof && check::endOf(token.span) <= offset; token = scanner.next())
    before = {token, before[0]};
  if (token.kind != TokenKind::Identifier || token.span.offset > offset) return std::nullopt;
  return before;
}

} // namespace

Json completion(const Request& request) {
  const Document& document = request.document;
  const Workspace& workspace = request.workspace;
  const Source typed(document.path, document.text);
  const std::uint32_t offset = Positions::ofSource(typed.text(), workspace.encoding,
                                                   document.text.starts_with(kByteOrderMark))
                                   .offsetOf(positionFrom(request.params.at("position")));
  const auto program = workspace.analyse(
      document.path, {{document.identity, std::string(typed.text()).insert(offset, kStandIn)}});
  const check::Index& index = program->index();

  Offers offers(*program, offset);
  const auto before =
      tokensBeforeName(*program->files().front().source, program->dialect(), offset);
  if (!before) return offers.take();
  const bool followsNumber = (*before)[0].kind == TokenKind::Number &&
                             typed.text().find('\n', check::endOf((*before)[0].span)) >= offset;
  if (followsNumber) return offers.take();
  const check::Mention* mention = program->mentionAt(offset);
  if ((*before)[0].kind != TokenKind::Dot) {
    if (mention == nullptr || mention->use != check::Mention::Use::Declare)
      offers.addVisibleNames();
  } else if ((*before)[1].kind == TokenKind::Number) {
    // A fraction is being typed.
  } else if (mention == nullptr) {
    offers.addMembers({}); // Recovery from an earlier error has skipped it.
  } else if (const check::Symbol& symbol = index.symbols[mention->symbol];
             symbol.kind == check::Symbol::Kind::Global) {
    offers.addMembersOfModule(symbol.qualifier);
  } else if (symbol.kind == check::Symbol::Kind::Property && mention->expression != check::kNoId) {
    offers.addCandidatesFor(index.expressions[mention->expression]);
  }
  return offers.take();
}

} // namespace lox::tools::lsp
