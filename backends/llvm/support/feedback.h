// What the entries record in a site of the values that they are given.
#pragma once

#include "backends/llvm/support/site.h"
#include "runtime/strings.h"

namespace lox::jit {

// Anything that is no container counts as a short string: it is an error wherever this matters.
inline void noteContainer(Site& site, Value container) {
  if (is<List>(container))
    site.seen |= static_cast<Feedback>(container.asObject()->contents);
  else if (is<HeapString>(container))
    site.seen |= seen::kHeapString | (is<Rope>(container) ? seen::kRope : 0);
  else
    site.seen |= is<Map>(container) ? seen::kMap : seen::kShortString;
}

void noteSum(Site& site, Value left, Value right);
void noteRemainder(Site& site, double dividend, double divisor);
void noteList(const Runtime& runtime, ListSite& site, const List* made);
void noteCallee(Runtime& runtime, CallSite& site, Value value, std::size_t count);

} // namespace lox::jit
