// Maps, whose keys match by `==` and keep the order in which they were added.
//
// `entries` holds key, value, key, value in that order; a removed key is left undefined until the
// next rebuild. `index` is an open-addressed table of hashes and entry numbers.
#pragma once

#include "runtime/object.h"

namespace lox {

class Runtime;

// Keys other than heap strings and -0 hash as `mixBits` of their bits. A search goes up from there.
struct MapBucket {
  std::uint32_t hash;
  std::uint32_t valueAt; // The value's place in `entries`, which is odd; 0 if the bucket is empty.
};

Map* makeMap(Runtime& runtime);

// Each raises on a NaN key, and get and remove on a missing one.
bool mapHas(Runtime& runtime, Map* map, Value key);
Value mapGet(Runtime& runtime, Map* map, Value key);
Value* mapFind(Runtime& runtime, Map* map, Value key);             // Where its value is, or null.
Value* mapSet(Runtime& runtime, Map* map, Value key, Value value); // The same.
Value mapRemove(Runtime& runtime, Map* map, Value key);            // Returns the value.
List* mapKeys(Runtime& runtime, Map* map);
List* mapValues(Runtime& runtime, Map* map);

// Entries are numbered from 0, removed ones included, until a key is next added or removed.
inline std::uint32_t entryCountOf(const Map* map) { return map->entries->size / 2; }
inline Value keyOfEntry(Map* map, std::uint32_t entry) {
  return map->entries->items()[std::size_t{entry} * 2];
}
// The first from `entry` on that has not been removed, or else the count.
inline std::uint32_t nextLiveEntry(Map* map, std::uint32_t entry) {
  if (entry < map->firstLive) return map->firstLive;
  while (entry < entryCountOf(map) && keyOfEntry(map, entry).isUndefined()) ++entry;
  return entry;
}

} // namespace lox
