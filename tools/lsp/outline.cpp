// The outline of a document: its globals, and the functions, classes and members inside them.
#include "tools/lsp/features.h"
#include "tools/lsp/meanings.h"

#include <algorithm>

namespace lox::tools::lsp {
namespace {

// Whatever lies deeper is listed at this depth, which a client's JSON reader can take.
constexpr std::size_t kMostOutlineDepth = 30;

enum class SymbolKind : std::uint8_t {
  Module = 2,
  Class = 5,
  Method = 6,
  Field = 8,
  Constructor = 9,
  Function = 12,
  Variable = 13,
};

// Nothing for what an outline leaves out.
std::optional<SymbolKind> symbolKindOf(const check::Declaration& declaration,
                                       const check::Symbol& symbol) {
  using enum check::Role;
  const auto onlyIf = [](bool isListed, SymbolKind kind) {
    return isListed ? std::optional(kind) : std::nullopt;
  };
  switch (declaration.role) {
  case Variable: return onlyIf(symbol.kind == check::Symbol::Kind::Global, SymbolKind::Variable);
  case Field: return onlyIf(declaration.owner != check::kNoId, SymbolKind::Field);
  case Function: return SymbolKind::Function;
  case Class: return SymbolKind::Class;
  case Method: return symbol.name == "init" ? SymbolKind::Constructor : SymbolKind::Method;
  case StaticMethod: return SymbolKind::Method;
  case Alias: return SymbolKind::Module;
  case Parameter:
  case Item:
  case Caught: break;
  }
  return std::nullopt;
}

struct OutlineEntry {
  const check::Declaration* declaration;
  SymbolKind kind;
  std::vector<std::size_t> children;
};

// The first entry is the file, and has no declaration.
std::vector<OutlineEntry> outlineTreeOf(const check::Program& program) {
  const check::Index& index = program.index();
  std::vector<OutlineEntry> entries{{nullptr, SymbolKind::Module, {}}};
  for (const check::Declaration& declaration : index.declarations) {
    const auto kind = symbolKindOf(declaration, index.symbols[declaration.symbol]);
    if (kind && program.fileAt(declaration.name.offset).base == 0)
      entries.push_back({&declaration, *kind, {}});
  }
  std::ranges::sort(entries.begin() + 1, entries.end(), {},
                    [](const OutlineEntry& entry) { return entry.declaration->extent.offset; });

  std::vector<std::size_t> open{0};
  for (std::size_t at = 1; at < entries.size(); ++at) {
    const Span extent = entries[at].declaration->extent;
    while (open.size() > 1 &&
           check::endOf(entries[open.back()].declaration->extent) <= extent.offset)
      open.pop_back();
    // A field belongs to the class, and not to the method that assigns it.
    auto parent = open.rbegin();
    while (entries[at].kind == SymbolKind::Field && *parent != 0 &&
           entries[*parent].kind != SymbolKind::Class) {
      ++parent;
    }
    entries[*parent].children.push_back(at);
    if (open.size() < kMostOutlineDepth) open.push_back(at);
  }
  return entries;
}

class OutlineWriter {
public:
  OutlineWriter(const Request& request, const check::Program& program)
      : isNested_(request.client.nestedSymbols), program_(program),
        locator_(request.workspace, program), entries_(outlineTreeOf(program)) {}

  void addChildren(std::size_t parent, Json& list);

private:
  bool isNested_;
  const check::Program& program_;
  Locator locator_;
  std::vector<OutlineEntry> entries_;
};

void OutlineWriter::addChildren(std::size_t parent, Json& list) {
  for (const std::size_t child : entries_[parent].children) {
    const check::Declaration& declaration = *entries_[child].declaration;
    Json& symbol = list.emplace_back();
    symbol["name"] = program_.textOf(declaration.name);
    symbol["kind"] = static_cast<int>(entries_[child].kind);
    if (isNested_) {
      symbol["detail"] = summaryOf(program_, declaration);
      symbol["range"] = toJson(locator_.rangeOf(declaration.extent));
      symbol["selectionRange"] = toJson(locator_.rangeOf(declaration.name));
      if (!entries_[child].children.empty()) addChildren(child, symbol["children"]);
    } else {
      symbol["location"] = toJson(locator_.locate(declaration.extent));
      if (parent != 0)
        symbol["containerName"] = program_.textOf(entries_[parent].declaration->name);
      addChildren(child, list);
    }
  }
}

} // namespace

Json documentSymbol(const Request& request) {
  const auto program = request.analyse();
  Json list = Json::array();
  OutlineWriter(request, *program).addChildren(0, list);
  return list;
}

} // namespace lox::tools::lsp
