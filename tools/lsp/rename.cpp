// Rename, which refuses where it might change what a program does.
#include "frontend/scanner.h"
#include "tools/lsp/features.h"
#include "tools/lsp/meanings.h"
#include "tools/lsp/search.h"

#include <fmt/format.h>

#include <algorithm>

namespace lox::tools::lsp {
namespace {

[[noreturn]] void refuseRename(std::string_view name, std::string_view why) {
  throw Refusal(ErrorCode::RequestFailed, fmt::format("Can't rename '{}': {}.", name, why));
}

const check::Symbol& symbolOf(const Sighting& sighting) {
  return sighting.program->index().symbols[sighting.symbol];
}

bool isProperty(const check::Symbol& symbol) {
  return symbol.kind == check::Symbol::Kind::Property;
}

// Whether some `catch` does more with its variable than reach its properties.
bool letsErrorsOut(const check::Index& index) {
  std::set<check::Id> receivers;
  for (const check::Expression& expression : index.expressions)
    if (expression.kind == check::Expression::Kind::Property) receivers.insert(expression.operand);
  return std::ranges::any_of(index.mentions, [&](const check::Mention& mention) {
    return mention.use == check::Mention::Use::Read && isCaught(index, mention.expression) &&
           !receivers.contains(mention.expression);
  });
}

bool mayBeOfCaughtError(const check::Program& program, const check::Mention& mention,
                        bool errorsGetOut) {
  const check::Index& index = program.index();
  const std::string_view name = index.symbols[mention.symbol].name;
  if (std::ranges::count(kErrorFields, name) == 0 || mention.use != check::Mention::Use::Read)
    return false;
  const check::Expression& property = index.expressions[mention.expression];
  if (isCaught(index, property.operand)) return true;
  return errorsGetOut && check::Values(program, check::Belief::Likely).receiverOf(property).kind ==
                             check::Known::Kind::Nothing;
}

// As in `var old = max; fun max() {}`: outside any function, and before the program's own.
bool mayBeNative(const check::Program& program, const check::Mention& mention) {
  const check::Index& index = program.index();
  const check::Symbol& symbol = index.symbols[mention.symbol];
  if (symbol.kind != check::Symbol::Kind::Global || symbol.declarations.empty() ||
      check::Values(program, check::Belief::Certain).nativeNamed(symbol.name) == nullptr) {
    return false;
  }
  const Span own = index.declarations[symbol.declarations.front()].extent;
  const auto defers = [&](const check::Declaration& around) {
    return (around.role == check::Role::Function || around.role == check::Role::Method ||
            around.role == check::Role::StaticMethod) &&
           check::touches(around.extent, mention.span.offset);
  };
  return mention.use != check::Mention::Use::Declare && mention.span.offset < check::endOf(own) &&
         &program.fileAt(mention.span.offset) == &program.fileAt(own.offset) &&
         std::ranges::none_of(index.declarations, defers);
}

void checkMentions(const Sighting& sighting) {
  const check::Program& program = *sighting.program;
  const check::Symbol& symbol = symbolOf(sighting);
  if (program.isInDoubt(symbol))
    refuseRename(symbol.name, "a syntax error may hide some of its uses");
  const bool errorsGetOut = letsErrorsOut(program.index());
  for (const check::Mention* mention : sighting.mentions) {
    const bool mayBeBuiltIn = isProperty(symbol)
                                  ? !builtinsOf(program, *mention).empty() ||
                                        mayBeOfCaughtError(program, *mention, errorsGetOut)
                                  : mayBeNative(program, *mention);
    if (!mayBeBuiltIn) continue;
    refuseRename(symbol.name,
                 fmt::format("on line {} of {} it may be the built-in one", mention->span.line,
                             program.fileAt(mention->span.offset).source->path()));
  }
}

// Empty if there is no name at the position. Throws a Refusal if no new name would do.
std::vector<Sighting> renameable(const Request& request, Span& where) {
  auto program = request.analyse();
  const check::Mention* mention = program->mentionAt(request.offsetIn(*program));
  if (mention == nullptr) return {};
  where = mention->span;
  std::vector<Sighting> sightings = searchFor(mention->symbol, std::move(program), request);

  const check::Symbol& symbol = symbolOf(sightings.front());
  const auto declares = [](const Sighting& each) { return !symbolOf(each).declarations.empty(); };
  const std::vector<const check::Mention*>& own = sightings.front().mentions;
  if (std::ranges::none_of(sightings, declares) || std::ranges::find(own, mention) == own.end())
    refuseRename(symbol.name, "the program does not declare it");
  if (isProperty(symbol) && symbol.name == "init")
    refuseRename(symbol.name, "calling a class runs the method of that name");
  std::ranges::for_each(sightings, checkMentions);
  return sightings;
}

Overlay renamedTexts(const std::vector<Occurrence>& occurrences, std::string_view newName) {
  Overlay texts;
  // From the end, so that each leaves the offsets of the rest alone.
  for (auto each = occurrences.rbegin(); each != occurrences.rend(); ++each) {
    std::string& text = texts.try_emplace(each->file, each->fileText).first->second;
    text.replace(each->span.offset, each->span.length, newName);
  }
  return texts;
}

// Symbols are numbered as they are met, so the same numbers mean that no name has been captured.
bool bindsAlike(const check::Program& before, const check::Program& after) {
  return before.errors().size() == after.errors().size() &&
         std::ranges::equal(before.index().mentions, after.index().mentions, {},
                            &check::Mention::symbol, &check::Mention::symbol);
}

// A field that is assigned on anything but `this` may be on any object.
bool isAssignedFromOutside(const check::Index& index, std::string_view name) {
  return std::ranges::any_of(index.mentions, [&](const check::Mention& mention) {
    const check::Symbol& symbol = index.symbols[mention.symbol];
    if (!isProperty(symbol) || symbol.name != name) return false;
    if (mention.use == check::Mention::Use::Read || mention.expression == check::kNoId)
      return false;
    const check::Id receiver = index.expressions[mention.expression].operand;
    return receiver == check::kNoId ||
           index.expressions[receiver].kind != check::Expression::Kind::This;
  });
}

// As in `fun mixin(Base) { class A < Base {} }`, or in a subclass of that.
bool mayInheritAnything(const check::Index& index, const check::Values& values,
                        check::Id theClass) {
  std::set<check::Id> seen;
  while (index.classes[theClass].inherits && seen.insert(theClass).second) {
    const check::Known superclass = values.of(index.classes[theClass].superclass);
    if (superclass.kind != check::Known::Kind::Class || superclass.mayBeSubclass) return true;
    theClass = superclass.id;
  }
  return false;
}

bool someObjectMayHaveBoth(const Sighting& sighting, std::string_view newName) {
  const check::Index& index = sighting.program->index();
  const std::string_view oldName = symbolOf(sighting).name;
  const bool isTaken = std::ranges::any_of(index.symbols, [&](const check::Symbol& symbol) {
    return isProperty(symbol) && symbol.name == newName && !symbol.declarations.empty();
  });
  if (!isTaken) return false;
  if (isAssignedFromOutside(index, oldName) || isAssignedFromOutside(index, newName)) return true;

  const check::Values values(*sighting.program, check::Belief::Likely);
  for (check::Id theClass = 0; theClass < index.classes.size(); ++theClass) {
    for (const auto kind : {check::Known::Kind::Instance, check::Known::Kind::Class}) {
      std::set<std::string_view> names;
      for (const check::Id member : values.membersOf({kind, theClass}))
        names.insert(index.symbols[index.declarations[member].symbol].name);
      const std::size_t had = names.count(newName) + names.count(oldName);
      if (had == 2 || (had == 1 && mayInheritAnything(index, values, theClass))) return true;
    }
  }
  return false;
}

void checkNewName(const std::string& newName, const std::vector<Sighting>& sightings,
                  const std::vector<Occurrence>& occurrences, const Workspace& workspace) {
  const check::Symbol& symbol = symbolOf(sightings.front());
  if (!isIdentifier(newName)) refuseRename(symbol.name, fmt::format("'{}' is not a name", newName));
  if (newName == symbol.name) return;
  const Overlay texts = renamedTexts(occurrences, newName);
  const auto clashes = [&](const Sighting& sighting) {
    if (isProperty(symbol)) return newName == "init" || someObjectMayHaveBoth(sighting, newName);
    const std::string path(sighting.program->files().front().source->path());
    const auto renamed = workspace.analyse(path, texts);
    return renamed == nullptr || !bindsAlike(*sighting.program, *renamed);
  };
  if (std::ranges::any_of(sightings, clashes))
    refuseRename(symbol.name, fmt::format("'{}' already means something else there", newName));
}

Json workspaceEdit(const std::vector<Occurrence>& occurrences, const std::string& newName,
                   const Request& request) {
  Json changes = Json::object();
  std::map<std::string, Json> versions;
  for (const Occurrence& occurrence : occurrences) {
    const auto& [uri, range] = occurrence.location;
    changes[uri].push_back({{"range", toJson(range)}, {"newText", newName}});
    if (const Document* open = request.workspace.withIdentity(occurrence.file))
      versions[uri] = open->version;
  }
  if (!request.client.versionedEdits) return {{"changes", std::move(changes)}};

  Json edit;
  for (const auto& [uri, edits] : changes.items()) {
    edit["documentChanges"].push_back(
        {{"textDocument", {{"uri", uri}, {"version", versions[uri]}}}, {"edits", edits}});
  }
  return edit;
}

} // namespace

Json prepareRename(const Request& request) {
  Span where;
  const std::vector<Sighting> sightings = renameable(request, where);
  if (sightings.empty()) return nullptr;
  const check::Program& program = *sightings.front().program;
  return {{"range", toJson(Locator(request.workspace, program).rangeOf(where))},
          {"placeholder", program.textOf(where)}};
}

Json rename(const Request& request) {
  const auto newName = request.params.at("newName").get<std::string>();
  Span where;
  const std::vector<Sighting> sightings = renameable(request, where);
  if (sightings.empty()) throw Refusal(ErrorCode::RequestFailed, "There is no name here.");
  const std::vector<Occurrence> occurrences = occurrencesIn(sightings, request.workspace);
  checkNewName(newName, sightings, occurrences, request.workspace);
  return workspaceEdit(occurrences, newName, request);
}

} // namespace lox::tools::lsp
