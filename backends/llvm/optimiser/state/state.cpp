#include "backends/llvm/optimiser/state/state.h"

namespace lox::jit {

Fact Fact::ofTypes(Types types) {
  for (const Kind kind : {Kind::List, Kind::Map})
    if (types == infoOf(kind).type) return ofKind(kind);
  return {types};
}

Fact Fact::lasting() const {
  Fact fact = *this;
  if (isForEver) return fact;
  if (hasInstanceShape()) fact.shape = 0;
  if (contents == Contents::Numbers) fact.contents = Contents::NotAList;
  return fact;
}

Fact Fact::meet(const Fact& other) const {
  return {types | other.types,
          contents == other.contents ? contents : Contents::NotAList,
          shape == other.shape ? shape : 0,
          routine == other.routine ? routine : nullptr,
          native == other.native ? native : nullptr,
          proof,
          isForEver && other.isForEver};
}

const Val* State::recall(const Location& location) const {
  for (const auto& [known, value] : memory)
    if (known == location) return &value;
  return nullptr;
}

} // namespace lox::jit
