// The files that the server can see: the client's open documents, and the disk behind them.
//
// It keeps no analysis. Each question reads its program afresh, which takes milliseconds, so no
// answer can be stale.
#pragma once

#include "tools/check/program.h"
#include "tools/lsp/positions.h"

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace lox::tools::lsp {

struct Settings {
  Dialect dialect = Dialect::Lox;
  bool readsDisk = true; // If not, a file that is not open is empty, and folders are not searched.
};

struct Document {
  std::string uri;
  std::string path;     // The URI itself, if that names no file.
  std::string identity; // See identityOf.
  std::string text;
  std::int64_t version = 0;
  bool needsDiagnosis = true;
  std::set<std::string> imports; // Their identities, when it was last diagnosed.
  bool lacksImport = false;      // Whether one could not be read then.
};

struct Location {
  std::string uri;
  Range range;
};

// Texts to read in the place of files, by identity.
using Overlay = std::map<std::string, std::string>;

// What all paths to one file have in common, whether or not it has been saved.
[[nodiscard]] std::string identityOf(std::string_view path);
[[nodiscard]] std::string identityOf(const check::File& file);

class Workspace {
public:
  explicit Workspace(Settings chosen) : settings(chosen) {}

  Document& open(const std::string& uri, std::string text, std::int64_t version);
  // Null if it is not open. The first accepts any spelling of the URI.
  [[nodiscard]] Document* find(const std::string& uri);
  [[nodiscard]] const Document* withIdentity(const std::string& identity) const;

  // Null if the file cannot be read.
  [[nodiscard]] std::unique_ptr<check::Program> analyse(const std::string& path,
                                                        const Overlay& overlay = {}) const;
  // The paths of the open documents and of the .lox files in the folders, if they may have an
  // import. The document's own folder is searched too, if it is in none of those.
  [[nodiscard]] std::vector<std::string> possibleImporters(const Document& near) const;

  [[nodiscard]] Positions positionsIn(const check::File& file) const;
  [[nodiscard]] std::string uriOf(const check::File& file) const;

  const Settings settings;
  Encoding encoding = Encoding::Utf16;
  std::set<std::string> folders;
  std::map<std::string, Document> documents; // By URI.

private:
  [[nodiscard]] std::optional<std::string> unsaved(const std::string& identity,
                                                   const Overlay& overlay) const;
  [[nodiscard]] std::optional<Source> read(const std::string& path, const Overlay& overlay) const;
};

// Turns the spans of one program's Index into locations.
class Locator {
public:
  Locator(const Workspace& workspace, const check::Program& program)
      : workspace_(workspace), program_(program) {}

  [[nodiscard]] Range rangeOf(Span span);
  [[nodiscard]] Location locate(Span span);

private:
  struct Known {
    std::string uri;
    Positions positions;
  };

  const Known& about(const check::File& file);

  const Workspace& workspace_;
  const check::Program& program_;
  std::map<const check::File*, Known> files_;
};

} // namespace lox::tools::lsp
