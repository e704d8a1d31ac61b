#include "backends/llvm/inference/possible.h"

#include <algorithm>
#include <iterator>

namespace lox::jit {

Possible Possible::within(Types some) const {
  return {types & some, some.overlaps(types::kNumber) ? numbers : Interval()};
}

Possible Possible::without(Types some) const {
  return {types.without(some), some.overlaps(types::kNumber) ? Interval() : numbers, origins};
}

Origins Universe::intern(std::vector<const Origin*> origins) {
  work += origins.size();
  return origins.empty() ? Origins() : *sets_.insert(std::move(origins)).first;
}

Possible Universe::objectFrom(const Origin& wanted) {
  Possible& object = known_[{wanted.kind, wanted.routine, wanted.native, wanted.receiver,
                             wanted.klass, wanted.step}];
  if (!object.isEmpty()) return object;
  Origin& origin = origins_.emplace_back(wanted);
  origin.number = static_cast<std::uint32_t>(origins_.size());
  return object = objectsFrom({&origin});
}

Possible Universe::objectsFrom(std::vector<const Origin*> origins) {
  Types types;
  for (const Origin* origin : origins) types = types | infoOf(origin->kind).type;
  return {types, {}, intern(std::move(origins))};
}

Possible Universe::join(const Possible& a, const Possible& b) {
  Possible both{a.types | b.types, a.mayBe(types::kNumber) ? a.numbers : b.numbers,
                a.origins.empty() ? b.origins : a.origins};
  if (a.mayBe(types::kNumber) && b.mayBe(types::kNumber)) both.numbers = a.numbers.hull(b.numbers);
  if (b.origins.empty() || both.origins.data() == b.origins.data()) return both;

  Origins& known = unions_[{a.origins.data(), b.origins.data()}];
  if (known.empty()) {
    std::vector<const Origin*> all;
    std::ranges::set_union(a.origins, b.origins, std::back_inserter(all), {}, &Origin::number,
                           &Origin::number);
    known = intern(std::move(all));
  }
  both.origins = known;
  return both;
}

Possible Universe::widen(const Possible& before, const Possible& more) {
  Possible both = join(before, more);
  if (before.mayBe(types::kNumber)) both.numbers = before.numbers.widenedBy(both.numbers);
  return both;
}

} // namespace lox::jit
