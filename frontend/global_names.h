// Which file's global a name means.
//
// Every file has globals of its own. Those of an imported file are spelled with its qualifier, as
// in `shapes:area`, so a backend sees one flat set of names and `m.area` costs what any global
// does.
//
// A file's own declaration beats an import, and an import beats an earlier one from there on. Code
// outside functions runs in the order of the source, and so sees only what has come before it.
#pragma once

#include "frontend/outline.h"

#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace lox {

struct Module;

class GlobalNames {
public:
  // Gives the module at a path, or null.
  using Find = std::function<const Module*(std::string_view path)>;

  explicit GlobalNames(std::string_view qualifier = {}) : qualifier_(qualifier) {}

  // Before each source. The entries of the REPL share one of these.
  void beginSource(Outline outline, const Find& find);
  // As the parser passes each.
  void noteImport(const Module& module);
  void noteDefinition(std::string_view name);
  // After a source that failed as it ran: an imported name or alias that it was to replace, and did
  // not come to define, means again what it did `before`.
  void restore(const GlobalNames& before, const std::function<bool(std::string_view)>& isUndefined);

  [[nodiscard]] std::string_view ownQualifier() const { return qualifier_; }
  [[nodiscard]] std::string_view qualifierOf(std::string_view name, bool inFunction) const;
  // Whether the name means something that this source or an import defines, rather than a native.
  [[nodiscard]] bool isDeclared(std::string_view name, bool inFunction) const;
  // What `import ... as name` names: null if that could not be read, and nothing if it is no alias.
  [[nodiscard]] std::optional<const Module*> aliased(std::string_view name) const;
  // Whether the source gives the alias any other meaning.
  [[nodiscard]] bool clashes(std::string_view alias, const Module& module) const;
  [[nodiscard]] bool hasImports() const { return !now_.empty() || !aliases_.empty(); }
  [[nodiscard]] bool isThrowAName() const { return outline_.namesThrow || hasGlobalThrow_; }
  // Those that have been imported, and the aliases.
  [[nodiscard]] std::vector<std::string_view> imported() const;

private:
  using Owners = std::map<std::string_view, const Module*>;

  std::string_view qualifier_;
  Outline outline_;
  Owners now_;        // The imported names, at the parser's place.
  Owners eventually_; // The same, at the end of the source.
  Owners aliases_;
  std::set<std::string_view> defined_; // By this source so far, if it has an outline.
  bool hasGlobalThrow_ = false;
};

} // namespace lox
