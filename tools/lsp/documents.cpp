// Keeps the open documents as the client has them, and their diagnostics up to date.
#include "tools/lsp/features.h"
#include "tools/lsp/server.h"

#include <algorithm>
#include <new>
#include <utility>

namespace lox::tools::lsp {
namespace {

void applyChange(const Json& change, Encoding encoding, std::string& text) {
  const auto& replacement = change.at("text").get_ref<const std::string&>();
  const auto range = change.find("range");
  if (range == change.end() || range->is_null()) {
    text = replacement;
    return;
  }
  const Positions positions = Positions::ofBuffer(text, encoding);
  const std::size_t start = positions.offsetOf(positionFrom(range->at("start")));
  const std::size_t end = positions.offsetOf(positionFrom(range->at("end")));
  if (end < start) throw Refusal(ErrorCode::InvalidParams, "A range ends before it starts.");
  if (text.size() - (end - start) + replacement.size() > kMaxSourceBytes)
    throw Refusal(ErrorCode::InvalidParams, "The document is too large.");
  text.replace(start, end - start, replacement);
}

std::int64_t versionIn(const Json& params) {
  const Json& version = params.at("textDocument").at("version");
  if (!version.is_number_integer())
    throw Refusal(ErrorCode::InvalidParams, "A version is a whole number.");
  return version.get<std::int64_t>();
}

} // namespace

Document& Server::documentIn(const Json& params) {
  const auto uri = params.at("textDocument").at("uri").get<std::string>();
  Document* document = workspace_.find(uri);
  if (document == nullptr) throw Refusal(ErrorCode::InvalidParams, "'" + uri + "' is not open.");
  return *document;
}

void Server::didOpen(const Json& params) {
  const Json& item = params.at("textDocument");
  markImportersOf(workspace_.open(item.at("uri").get<std::string>(),
                                  item.at("text").get<std::string>(), versionIn(params)));
  // The file may be new, and not every client reports those.
  for (auto& [uri, document] : workspace_.documents)
    document.needsDiagnosis |= document.lacksImport;
}

// If any of the changes is malformed, none is made.
void Server::didChange(const Json& params) {
  Document& document = documentIn(params);
  std::string text = document.text;
  for (const Json& change : params.at("contentChanges"))
    applyChange(change, workspace_.encoding, text);
  document.version = versionIn(params);
  document.text = std::move(text);
  document.needsDiagnosis = true;
  markImportersOf(document);
}

void Server::didClose(const Json& params) {
  const Document closed = std::move(documentIn(params));
  workspace_.documents.erase(closed.uri);
  markImportersOf(closed);
  notify("textDocument/publishDiagnostics", {{"uri", closed.uri}, {"diagnostics", Json::array()}});
}

// A new file may be what any import has been looking for.
void Server::didChangeOnDisk(const Json&) {
  for (auto& [uri, document] : workspace_.documents) document.needsDiagnosis = true;
}

void Server::markImportersOf(const Document& changed) {
  for (auto& [uri, document] : workspace_.documents)
    document.needsDiagnosis |= document.imports.contains(changed.identity);
}

// A document that is too much for the memory keeps its old diagnostics, and holds up no other.
void Server::publishDiagnostics() {
  for (auto& [uri, document] : workspace_.documents) {
    if (!std::exchange(document.needsDiagnosis, false)) continue;
    try {
      diagnose(document);
    } catch (const std::bad_alloc&) {
      logError("Out of memory while checking '" + document.uri + "'.");
    }
  }
}

void Server::diagnose(Document& document) {
  const auto program = workspace_.analyse(document.path);
  document.imports.clear();
  for (const check::File& file : program->files()) document.imports.insert(file.realPath);
  document.lacksImport =
      std::ranges::any_of(program->index().imports,
                          [](const check::ImportPath& import) { return import.module == nullptr; });
  notify("textDocument/publishDiagnostics",
         {{"uri", document.uri},
          {"version", document.version},
          {"diagnostics", diagnosticsOf(*program, workspace_, client_)}});
}

} // namespace lox::tools::lsp
