// Definition, references and hover.
#include "tools/lsp/features.h"
#include "tools/lsp/meanings.h"
#include "tools/lsp/search.h"

namespace lox::tools::lsp {
namespace {

// Where a receiver's class is not known, any number may have a member of its name.
constexpr std::size_t kMostSummaries = 8;

Json startOfImportAt(std::uint32_t offset, const check::Program& program,
                     const Workspace& workspace) {
  for (const check::ImportPath& import : program.index().imports) {
    if (import.module == nullptr || !check::touches(import.span, offset)) continue;
    if (const check::File* file = program.fileWith(import.module->qualifier))
      return Json::array({toJson(Location{workspace.uriOf(*file), {}})});
  }
  return nullptr;
}

} // namespace

Json definition(const Request& request) {
  const auto program = request.analyse();
  const std::uint32_t offset = request.offsetIn(*program);
  const check::Mention* mention = program->mentionAt(offset);
  if (mention == nullptr) return startOfImportAt(offset, *program, request.workspace);

  Locator locator(request.workspace, *program);
  Json locations;
  for (const check::Declaration* declaration : declarationsOf(*program, *mention))
    locations.push_back(toJson(locator.locate(declaration->name)));
  return locations;
}

Json references(const Request& request) {
  auto program = request.analyse();
  const check::Mention* mention = program->mentionAt(request.offsetIn(*program));
  const bool wantsDeclarations = !request.params.contains("context") ||
                                 request.params.at("context").value("includeDeclaration", true);
  if (mention == nullptr) return nullptr;

  const std::vector<Sighting> sightings = searchFor(mention->symbol, std::move(program), request);
  Json locations = Json::array();
  for (const Occurrence& occurrence : occurrencesIn(sightings, request.workspace))
    if (wantsDeclarations || !occurrence.declares) locations.push_back(toJson(occurrence.location));
  return locations;
}

Json hover(const Request& request) {
  const auto program = request.analyse();
  const check::Mention* mention = program->mentionAt(request.offsetIn(*program));
  if (mention == nullptr) return nullptr;

  std::vector<const check::Declaration*> declarations = declarationsOf(*program, *mention);
  declarations.resize(std::min(declarations.size(), kMostSummaries));
  std::string text;
  for (const check::Declaration* declaration : declarations)
    text += summaryOf(*program, *declaration) + '\n';
  for (const auto& [prefix, native] : builtinsOf(*program, *mention))
    text += summaryOf(prefix, *native) + '\n';
  if (text.empty()) return nullptr;

  if (request.client.markdown) text = "```lox\n" + text + "```\n";
  text.pop_back();
  const std::string comment = declarations.size() == 1 ? commentOn(*program, *declarations[0]) : "";
  if (!comment.empty()) text += "\n\n" + comment;
  Json result;
  result["contents"]["kind"] = request.client.markdown ? "markdown" : "plaintext";
  result["contents"]["value"] = text;
  result["range"] = toJson(Locator(request.workspace, *program).rangeOf(mention->span));
  return result;
}

} // namespace lox::tools::lsp
