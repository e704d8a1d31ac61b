#include "tools/check/warnings.h"
#include "tools/lsp/features.h"

#include <algorithm>

namespace lox::tools::lsp {
namespace {

constexpr int kErrorSeverity = 1;
constexpr int kWarningSeverity = 2;
constexpr int kUnnecessaryTag = 1;
// Editors slow down on more, and a file that is not Lox at all may have one for each character.
constexpr std::size_t kMostDiagnostics = 1000;

Json diagnostic(const Range& range, int severity, std::string_view code, std::string message,
                std::string_view help) {
  if (!help.empty()) message.append("\nhelp: ").append(help);
  Json json;
  json["range"] = toJson(range);
  json["severity"] = severity;
  json["code"] = code;
  json["source"] = "loxc";
  json["message"] = std::move(message);
  return json;
}

Span indexed(const check::File& file, Span own) {
  return {own.offset + file.base, own.length, own.line};
}

// The path in the main file through which `file` came to be imported.
Span importPathOf(const check::Program& program, const check::File* file) {
  while (program.fileAt(file->importedAt.offset).base != 0)
    file = &program.fileAt(file->importedAt.offset);
  return std::ranges::find_if(program.index().imports,
                              [&](const check::ImportPath& import) {
                                return import.module != nullptr &&
                                       &import.module->source == file->source;
                              })
      ->span;
}

} // namespace

Json diagnosticsOf(const check::Program& program, const Workspace& workspace,
                   const Abilities& client) {
  Locator locator(workspace, program);
  const check::File& main = program.files().front();
  Json list = Json::array();
  const auto relate = [&](Span span, const std::string& message) {
    if (!client.relatedInformation) return;
    list.back()["relatedInformation"].push_back(
        {{"location", toJson(locator.locate(span))}, {"message", message}});
  };

  std::set<std::uint32_t> blamedImports;
  for (const Diagnostic& error : program.errors()) {
    if (list.size() == kMostDiagnostics) break;
    const check::File& file = program.fileOf(error);
    if (&file == &main) {
      list.push_back(diagnostic(locator.rangeOf(error.primary.span), kErrorSeverity,
                                nameOf(error.id), error.message, error.help));
      if (error.related) relate(error.related->span, error.related->text);
    } else if (const Span path = importPathOf(program, &file);
               blamedImports.insert(path.offset).second) {
      const std::string_view name = file.source->path();
      const std::string place = std::string(name.substr(name.rfind('/') + 1)) + ", line " +
                                std::to_string(error.primary.span.line);
      list.push_back(diagnostic(locator.rangeOf(path), kErrorSeverity, nameOf(error.id),
                                "In " + place + ": " + error.message, {}));
      relate(indexed(file, error.primary.span), error.message);
    }
  }

  for (const check::Warning& warning : check::warningsOf(program)) {
    if (warning.file != main.source || list.size() == kMostDiagnostics) break;
    list.push_back(diagnostic(locator.rangeOf(warning.span), kWarningSeverity, warning.code,
                              warning.message, warning.help));
    const bool isIdle =
        warning.code == check::kUnusedLocal || warning.code == check::kUnreachableCode;
    if (isIdle && client.diagnosticTags) list.back()["tags"].push_back(kUnnecessaryTag);
  }
  return list;
}

} // namespace lox::tools::lsp
