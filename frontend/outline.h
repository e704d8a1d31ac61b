// What the parser must know of a source before it reads it: a function may use a name that a later
// import brings in, and `throw (x);` is a call if anything at all is named `throw`.
//
// It comes from the tokens alone, and is exact for any source that has no errors.
#pragma once

#include "frontend/source.h"

#include <set>
#include <string_view>
#include <vector>

namespace lox {

struct Outline {
  struct Import {
    std::string_view path;
    std::string_view alias; // Empty without `as`.
  };

  std::vector<Import> imports;
  std::set<std::string_view> names; // Those declared at the top level.
  bool namesThrow = false;          // Whether any variable or parameter is called `throw`.
};

// In the default dialect. Its views last as long as the source.
[[nodiscard]] Outline outlineOf(const Source& source);
// A quick test that is true of every source with an import.
[[nodiscard]] bool mayImport(const Source& source);

} // namespace lox
