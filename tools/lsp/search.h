// Finds every mention of a symbol, in its own program and in the others of the workspace.
//
// A global is known by its file and its name. A property is known by its name alone, in any program
// that shares a file which mentions it: a library may call a method of each of its importers.
#pragma once

#include "tools/lsp/request.h"

namespace lox::tools::lsp {

// A symbol as one program has it.
struct Sighting {
  std::unique_ptr<check::Program> program;
  check::Id symbol = check::kNoId;
  std::vector<const check::Mention*> mentions;
};

// The first is in `program`. Two programs may share a file, and so see the same mention. A property
// of what is surely a list, map or string is left out.
[[nodiscard]] std::vector<Sighting>
searchFor(check::Id symbol, std::unique_ptr<check::Program> program, const Request& request);

// Each mention once, in the order of their files and places.
struct Occurrence {
  std::string file; // Its identity.
  std::string_view fileText;
  Span span; // In that text.
  Location location;
  bool declares = false;
};
[[nodiscard]] std::vector<Occurrence> occurrencesIn(const std::vector<Sighting>& sightings,
                                                    const Workspace& workspace);

} // namespace lox::tools::lsp
