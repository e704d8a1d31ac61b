// Maps, whose keys match by `==` and keep the order in which they were added.
//
// `entries` holds key, value, key, value in that order; a removed key is left undefined until the
// next rebuild. `index` is an open-addressed table of hashes and entry numbers.
#pragma once

#include "runtime/object.h"

namespace lox {

class Runtime;

Map* makeMap(Runtime& runtime);

// Each raises on a NaN key, and get and remove on a missing one.
bool mapHas(Runtime& runtime, Map* map, Value key);
Value mapGet(Runtime& runtime, Map* map, Value key);
void mapSet(Runtime& runtime, Map* map, Value key, Value value);
Value mapRemove(Runtime& runtime, Map* map, Value key); // Returns the value.
List* mapKeys(Runtime& runtime, Map* map);

} // namespace lox
