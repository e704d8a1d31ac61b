#include "tools/lsp/search.h"

#include "tools/check/values.h"

#include <algorithm>

namespace lox::tools::lsp {
namespace {

Sighting sightingOf(check::Id symbol, std::unique_ptr<check::Program> program) {
  const check::Index& index = program->index();
  const check::Values values(*program, check::Belief::Certain);
  const auto isOfBuiltin = [&](const check::Mention& mention) {
    return index.symbols[symbol].kind == check::Symbol::Kind::Property &&
           mention.expression != check::kNoId &&
           !check::builtinMethodsOf(values.receiverOf(index.expressions[mention.expression]))
                .empty();
  };
  std::vector<const check::Mention*> mentions;
  for (const check::Mention& mention : index.mentions)
    if (mention.symbol == symbol && !isOfBuiltin(mention)) mentions.push_back(&mention);
  return {std::move(program), symbol, std::move(mentions)};
}

// Empty for a property.
std::string homeOf(const check::Symbol& symbol, const check::Program& program) {
  if (symbol.kind == check::Symbol::Kind::Property) return {};
  const check::File* file = program.fileWith(symbol.qualifier);
  return file != nullptr ? identityOf(*file) : "";
}

check::Id counterpartOf(const check::Symbol& wanted, const std::string& home,
                        const check::Program& program) {
  const std::vector<check::Symbol>& symbols = program.index().symbols;
  const auto found = std::ranges::find_if(symbols, [&](const check::Symbol& symbol) {
    return symbol.kind == wanted.kind && symbol.name == wanted.name &&
           homeOf(symbol, program) == home;
  });
  return found != symbols.end() ? static_cast<check::Id>(found - symbols.begin()) : check::kNoId;
}

void addFilesOf(const Sighting& sighting, std::set<std::string>& files) {
  for (const check::Mention* mention : sighting.mentions)
    files.insert(identityOf(sighting.program->fileAt(mention->span.offset)));
}

} // namespace

std::vector<Sighting> searchFor(check::Id symbol, std::unique_ptr<check::Program> program,
                                const Request& request) {
  const check::Symbol& wanted = program->index().symbols[symbol];
  const std::string home = homeOf(wanted, *program);
  std::vector<Sighting> found;
  found.push_back(sightingOf(symbol, std::move(program)));
  if (wanted.kind == check::Symbol::Kind::Local || wanted.kind == check::Symbol::Kind::Alias)
    return found;

  std::vector<Sighting> others;
  for (const std::string& path : request.workspace.possibleImporters(request.document)) {
    std::unique_ptr<check::Program> other =
        path != request.document.path ? request.workspace.analyse(path) : nullptr;
    if (other == nullptr) continue;
    const check::Id counterpart = counterpartOf(wanted, home, *other);
    if (counterpart != check::kNoId) others.push_back(sightingOf(counterpart, std::move(other)));
  }

  std::set<std::string> files{home};
  addFilesOf(found.front(), files);
  const auto sharesFile = [&](const Sighting& other) {
    return std::ranges::any_of(other.program->files(), [&](const check::File& file) {
      return files.contains(identityOf(file));
    });
  };
  for (auto next = others.begin();
       (next = std::ranges::find_if(others, sharesFile)) != others.end();) {
    addFilesOf(found.emplace_back(std::move(*next)), files);
    others.erase(next);
  }
  return found;
}

std::vector<Occurrence> occurrencesIn(const std::vector<Sighting>& sightings,
                                      const Workspace& workspace) {
  std::map<std::pair<std::string, std::uint32_t>, Occurrence> byPlace;
  for (const auto& [program, symbol, mentions] : sightings) {
    Locator locator(workspace, *program);
    for (const check::Mention* mention : mentions) {
      const check::File& file = program->fileAt(mention->span.offset);
      Occurrence occurrence{identityOf(file), file.source->text(), file.own(mention->span),
                            locator.locate(mention->span),
                            mention->use == check::Mention::Use::Declare};
      byPlace.try_emplace({occurrence.file, occurrence.span.offset}, occurrence);
    }
  }
  std::vector<Occurrence> occurrences;
  occurrences.reserve(byPlace.size());
  for (auto& [place, occurrence] : byPlace) occurrences.push_back(std::move(occurrence));
  return occurrences;
}

} // namespace lox::tools::lsp
