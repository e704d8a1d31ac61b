// What the client and the server tell each other at the start.
#include "tools/lsp/server.h"
#include "tools/lsp/uri.h"

#include <algorithm>
#include <array>

namespace lox::tools::lsp {
namespace {

constexpr std::string_view kCapabilities = R"({
  "textDocumentSync": {"openClose": true, "change": 2, "save": {"includeText": false}},
  "completionProvider": {"triggerCharacters": ["."]},
  "definitionProvider": true,
  "documentFormattingProvider": true,
  "documentSymbolProvider": true,
  "hoverProvider": true,
  "referencesProvider": true,
  "renameProvider": true,
  "workspace": {"workspaceFolders": {"supported": true, "changeNotifications": true}}
})";

constexpr std::string_view kWatchRequest = R"({
  "id": "watch",
  "method": "client/registerCapability",
  "params": {"registrations": [{
    "id": "watch",
    "method": "workspace/didChangeWatchedFiles",
    "registerOptions": {"watchers": [{"globPattern": "**/*.lox"}]}
  }]}
})";

using NamedEncoding = std::pair<std::string_view, Encoding>;
constexpr auto kEncodings = std::to_array<NamedEncoding>(
    {{"utf-16", Encoding::Utf16}, {"utf-8", Encoding::Utf8}, {"utf-32", Encoding::Utf32}});

// A JSON null, if any step of the path is missing.
const Json& nested(const Json& json, std::initializer_list<const char*> path) {
  static const Json kAbsent;
  const Json* part = &json;
  for (const char* name : path) {
    const auto found = part->find(name);
    if (found == part->end()) return kAbsent;
    part = &*found;
  }
  return *part;
}

bool lists(const Json& list, const Json& item) {
  return std::find(list.begin(), list.end(), item) != list.end();
}

// The client lists those that it has, from the one it likes best.
const NamedEncoding& chooseEncoding(const Json& offered) {
  for (const Json& name : offered)
    for (const NamedEncoding& known : kEncodings)
      if (name == known.first) return known;
  return kEncodings.front();
}

bool prefersMarkdown(const Json& formats) {
  for (const Json& format : formats)
    if (format == "markdown" || format == "plaintext") return format == "markdown";
  return false;
}

Abilities abilitiesIn(const Json& client) {
  const Json& document = nested(client, {"textDocument"});
  return {
      .markdown = prefersMarkdown(nested(document, {"hover", "contentFormat"})),
      .nestedSymbols =
          nested(document, {"documentSymbol", "hierarchicalDocumentSymbolSupport"}) == true,
      .versionedEdits = nested(client, {"workspace", "workspaceEdit", "documentChanges"}) == true,
      .relatedInformation = nested(document, {"publishDiagnostics", "relatedInformation"}) == true,
      .diagnosticTags =
          lists(nested(document, {"publishDiagnostics", "tagSupport", "valueSet"}), 1),
      .watchesFiles =
          nested(client, {"workspace", "didChangeWatchedFiles", "dynamicRegistration"}) == true,
  };
}

std::optional<std::string> folderAt(const Json& uri) {
  return uri.is_string() ? pathOfUri(uri.get_ref<const std::string&>()) : std::nullopt;
}

void addFolders(const Json& list, std::set<std::string>& folders) {
  for (const Json& folder : list)
    if (const auto path = folderAt(nested(folder, {"uri"}))) folders.insert(*path);
}

} // namespace

Json Server::initialize(const Json& params) {
  if (stage_ != Stage::New)
    throw Refusal(ErrorCode::InvalidRequest, "The server is running already.");
  if (!params.is_object()) throw Refusal(ErrorCode::InvalidParams, "'initialize' takes an object.");
  const Json& client = nested(params, {"capabilities"});
  client_ = abilitiesIn(client);
  const NamedEncoding& encoding = chooseEncoding(nested(client, {"general", "positionEncodings"}));
  workspace_.encoding = encoding.second;
  addFolders(nested(params, {"workspaceFolders"}), workspace_.folders);
  if (const auto root = folderAt(nested(params, {"rootUri"})); root && workspace_.folders.empty())
    workspace_.folders.insert(*root);
  stage_ = Stage::Running;

  Json result;
  Json& capabilities = result["capabilities"] = protocol::parseBody(kCapabilities);
  capabilities["positionEncoding"] = encoding.first;
  if (nested(client, {"textDocument", "rename", "prepareSupport"}) == true)
    capabilities["renameProvider"] = {{"prepareProvider", true}};
  result["serverInfo"] = {{"name", "loxc"}, {"version", LOXC_VERSION}};
  return result;
}

void Server::initialized(const Json&) {
  if (std::exchange(client_.watchesFiles, false)) send(protocol::parseBody(kWatchRequest));
}

void Server::didChangeWorkspaceFolders(const Json& params) {
  std::set<std::string> removed;
  addFolders(params.at("event").at("removed"), removed);
  for (const std::string& folder : removed) workspace_.folders.erase(folder);
  addFolders(params.at("event").at("added"), workspace_.folders);
}

} // namespace lox::tools::lsp
