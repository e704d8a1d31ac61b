#include "backends/llvm/optimiser/low/alias.h"

namespace lox::jit {
namespace {

// The part of a program's state that the class belongs to, if any.
std::optional<Area> areaOf(Alias::Kind kind) {
  using enum Alias::Kind;
  switch (kind) {
  case Fixed:
  case Fresh:
  case Private: return std::nullopt;
  case Global: return Area::Globals;
  case Field:
  case Assumption: return Area::Fields;
  case Shape: return Area::Layouts;
  case Cell: return Area::Cells;
  case ListSize:
  case Storage: return Area::ListSizes;
  case Contents:
  case Items: return Area::ListItems;
  case MapLayout:
  case MapValue: return Area::Maps;
  }
  __builtin_unreachable();
}

} // namespace

bool Write::changes(Alias read) const {
  if (read.kind == Alias::Kind::Private) return true;
  if (stored) {
    // An item that was at hand may be gone.
    if (stored->kind == Alias::Kind::ListSize && read.kind == Alias::Kind::Items) return true;
    return stored->kind == read.kind &&
           (stored->which == read.which || stored->which == 0 || read.which == 0);
  }
  if (read.kind == Alias::Kind::Storage && effects.allocates) return true;
  const std::optional<Area> area = areaOf(read.kind);
  return area && effects.writes(*area);
}

bool Write::isVisible() const {
  return stored ? areaOf(stored->kind).has_value() : effects.isVisible();
}

} // namespace lox::jit
