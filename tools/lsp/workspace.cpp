#include "tools/lsp/workspace.h"

#include "driver/failure.h"
#include "driver/input.h"
#include "tools/lsp/uri.h"

#include <algorithm>
#include <deque>
#include <filesystem>

namespace lox::tools::lsp {
namespace {

namespace fs = std::filesystem;

// An editor that is started in a home folder must still get its answer.
constexpr std::size_t kMostEntriesSearched = 100'000;

void addLoxFiles(const fs::path& folder, std::vector<std::string>& paths) {
  std::error_code error;
  std::size_t entries = 0;
  // Nearer files come first, in case the search is cut short.
  for (std::deque<fs::path> pending{folder}; !pending.empty(); pending.pop_front()) {
    for (fs::directory_iterator entry(pending.front(), error); entry != fs::directory_iterator();
         entry.increment(error)) {
      if (++entries > kMostEntriesSearched) return;
      const std::string name = entry->path().filename();
      if (name.starts_with('.') || name == "node_modules") continue;
      if (entry->is_directory(error) && !entry->is_symlink(error)) pending.push_back(*entry);
      if (name.ends_with(".lox") && entry->is_regular_file(error)) paths.push_back(entry->path());
    }
  }
}

} // namespace

std::string identityOf(std::string_view path) {
  if (!path.starts_with('/')) return std::string(path);
  std::error_code error;
  const fs::path real = fs::weakly_canonical(path, error);
  return error ? std::string(path) : real.native();
}

std::string identityOf(const check::File& file) {
  return file.realPath.empty() ? identityOf(file.source->path()) : file.realPath;
}

Document& Workspace::open(const std::string& uri, std::string text, std::int64_t version) {
  const std::string path = pathOfUri(uri).value_or(uri);
  return documents[uri] = {uri, path, identityOf(path), std::move(text), version, true, {}};
}

Document* Workspace::find(const std::string& uri) {
  if (const auto found = documents.find(uri); found != documents.end()) return &found->second;
  const std::optional<std::string> path = pathOfUri(uri);
  for (auto& [other, document] : documents)
    if (document.path == path) return &document;
  return nullptr;
}

const Document* Workspace::withIdentity(const std::string& identity) const {
  for (const auto& [uri, document] : documents)
    if (document.identity == identity) return &document;
  return nullptr;
}

std::optional<std::string> Workspace::unsaved(const std::string& identity,
                                              const Overlay& overlay) const {
  if (const auto found = overlay.find(identity); found != overlay.end()) return found->second;
  if (const Document* document = withIdentity(identity)) return document->text;
  return settings.readsDisk ? std::nullopt : std::optional<std::string>("");
}

std::optional<Source> Workspace::read(const std::string& path, const Overlay& overlay) const {
  const std::string identity = identityOf(path);
  // One file may be open under two names, with two texts.
  for (const auto& [uri, document] : documents)
    if (document.path == path && !overlay.contains(identity)) return Source(path, document.text);
  if (std::optional<std::string> text = unsaved(identity, overlay))
    return Source(path, std::move(*text));
  try {
    return driver::readFile(path);
  } catch (const driver::Failure&) {
    return std::nullopt;
  }
}

std::unique_ptr<check::Program> Workspace::analyse(const std::string& path,
                                                   const Overlay& overlay) const {
  std::optional<Source> source = read(path, overlay);
  if (!source) return nullptr;
  const auto textOf = [&](const std::string& identity) { return unsaved(identity, overlay); };
  return std::make_unique<check::Program>(
      std::move(*source), check::Program::Options{.dialect = settings.dialect, .unsaved = textOf});
}

std::vector<std::string> Workspace::possibleImporters(const Document& near) const {
  std::vector<std::string> paths;
  paths.reserve(documents.size());
  for (const auto& [uri, document] : documents) paths.push_back(document.path);
  if (settings.readsDisk) {
    bool isCovered = !near.path.starts_with('/');
    for (const std::string& folder : folders) {
      addLoxFiles(folder, paths);
      isCovered |= near.path.starts_with((fs::path(folder) / "").native());
    }
    if (!isCovered) addLoxFiles(fs::path(near.path).parent_path(), paths);
  }

  std::set<std::string> seen;
  std::vector<std::string> importers;
  for (const std::string& path : paths) {
    if (!seen.insert(identityOf(path)).second) continue;
    if (const std::optional<Source> source = read(path, {}); source && mayImport(*source))
      importers.push_back(path);
  }
  return importers;
}

// An editor drops the mark from a file that it reads, unless it has sent us one.
Positions Workspace::positionsIn(const check::File& file) const {
  const Document* document = withIdentity(identityOf(file));
  return Positions::ofSource(file.source->text(), encoding,
                             document != nullptr && document->text.starts_with(kByteOrderMark));
}

std::string Workspace::uriOf(const check::File& file) const {
  if (const Document* document = withIdentity(identityOf(file))) return document->uri;
  const std::string_view path = file.source->path();
  return uriOfPath(path.starts_with('/') ? path : file.realPath);
}

const Locator::Known& Locator::about(const check::File& file) {
  if (const auto found = files_.find(&file); found != files_.end()) return found->second;
  return files_.emplace(&file, Known{workspace_.uriOf(file), workspace_.positionsIn(file)})
      .first->second;
}

Range Locator::rangeOf(Span span) {
  const check::File& file = program_.fileAt(span.offset);
  return about(file).positions.rangeOf(file.own(span));
}

Location Locator::locate(Span span) {
  return {about(program_.fileAt(span.offset)).uri, rangeOf(span)};
}

} // namespace lox::tools::lsp
