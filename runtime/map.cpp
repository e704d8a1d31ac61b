#include "runtime/map.h"

#include "runtime/errors.h"
#include "runtime/hash.h"
#include "runtime/list.h"
#include "runtime/operations.h"
#include "runtime/printing.h"
#include "runtime/strings.h"

#include <cmath>

namespace lox {
namespace {

using Bucket = MapBucket;

struct Key {
  Value value;
  std::uint32_t hash;
};

Bucket* bucketsOf(Bytes* index) { return trailing<Bucket>(index); }

std::span<const std::uint64_t> wordsOf(FlatString* string) {
  return {string->words(), (string->length + kWordBytes - 1) / kWordBytes};
}

// Never 0. A short string is always flat and padded with zeros, so it goes a word at a time.
[[gnu::always_inline]] inline std::uint32_t hashOf(Runtime& runtime, HeapString* string) {
  if (string->length > kMaxAlwaysFlatBytes) [[unlikely]]
    return hashOfLong(runtime, string);
  std::uint64_t hash = string->length;
  for (const std::uint64_t word : wordsOf(static_cast<FlatString*>(string)))
    hash = mixBits(hash ^ word);
  return static_cast<std::uint32_t>(hash) | kHashedBit;
}

[[gnu::always_inline]] inline Key keyOf(Runtime& runtime, Value value) {
  if (is<HeapString>(value)) {
    auto* string = as<HeapString>(value);
    if (string->hash == 0) string->hash = hashOf(runtime, string);
    return {value, string->hash};
  }
  Value hashed = value;
  if (value.isNumber()) {
    if (std::isnan(value.asNumber())) raise(runtime, ErrorId::NanKey);
    if (value.asNumber() == 0) hashed = Value::number(0); // -0 is the same key.
  }
  return {value, static_cast<std::uint32_t>(mixBits(hashed.bits()))};
}

// The key's bucket, or the empty one where it would go.
[[gnu::always_inline]] inline Bucket& probe(Runtime& runtime, Map* map, Key key) {
  Bucket* buckets = bucketsOf(map->index);
  for (std::uint32_t at = key.hash;; ++at) {
    Bucket& bucket = buckets[at & map->indexMask];
    if (bucket.valueAt == 0) return bucket;
    if (bucket.hash != key.hash) continue;
    const Value candidate = map->entries->items()[bucket.valueAt - 1];
    if (candidate.is(key.value) || equal(runtime, candidate, key.value)) return bucket;
  }
}

// Two words of entries for each pair and twice as many buckets as pairs: the two counts are equal.
Bytes* makeIndex(Runtime& runtime, std::size_t buckets) {
  auto* index = runtime.heap.make<Bytes>(buckets * sizeof(Bucket));
  std::fill_n(bucketsOf(index), buckets, Bucket{});
  return index;
}

void addEntry(Map* map, Bucket& bucket, Key key, Value value) {
  Array* entries = map->entries;
  entries->items()[entries->size] = key.value;
  entries->items()[entries->size + 1] = value;
  bucket = {key.hash, entries->size + 1};
  entries->size += 2;
}

// Drops the removed entries, and leaves room for at least half as many again as remain.
void rebuild(Runtime& runtime, Map* map) {
  const std::size_t buckets = std::bit_ceil(std::size_t{map->size} * 3 + 8);
  Array* entries = makeArray(runtime, buckets);
  Bytes* index = makeIndex(runtime, buckets);
  Array* old = std::exchange(map->entries, entries);
  map->index = index;
  map->firstLive = 0;
  map->indexMask = static_cast<std::uint32_t>(buckets - 1);
  for (std::uint32_t at = 0; at < old->size; at += 2) {
    if (old->items()[at].isUndefined()) continue;
    const Key key = keyOf(runtime, old->items()[at]);
    addEntry(map, probe(runtime, map, key), key, old->items()[at + 1]);
  }
  runtime.heap.written(map);
  runtime.heap.written(entries);
}

[[gnu::always_inline]] inline Bucket& existing(Runtime& runtime, Map* map, Value key) {
  Bucket& bucket = probe(runtime, map, keyOf(runtime, key));
  if (bucket.valueAt == 0) raise(runtime, ErrorId::MissingKey, {quoted(runtime, key)});
  return bucket;
}

// Later buckets move back into the gap, so that no search has dead ones to pass.
void vacate(Map* map, Bucket& bucket) {
  Bucket* buckets = bucketsOf(map->index);
  const std::uint32_t mask = map->indexMask;
  auto gap = static_cast<std::uint32_t>(&bucket - buckets);
  for (std::uint32_t at = (gap + 1) & mask; buckets[at].valueAt != 0; at = (at + 1) & mask) {
    const std::uint32_t fromHome = (at - buckets[at].hash) & mask;
    if (fromHome >= ((at - gap) & mask)) buckets[std::exchange(gap, at)] = buckets[at];
  }
  buckets[gap] = {};
}

// `part` is 0 for the keys, and 1 for the values.
List* listEntries(Runtime& runtime, Map* map, std::size_t part) {
  List* list = makeEmptyList(runtime, map->size);
  for (std::uint32_t at = 0; at < map->entries->size; at += 2)
    if (!map->entries->items()[at].isUndefined())
      append(runtime, list, map->entries->items()[at + part]);
  return list;
}

} // namespace

Map* makeMap(Runtime& runtime) {
  constexpr std::uint32_t kBuckets = 8;
  Array* entries = makeArray(runtime, kBuckets);
  Bytes* index = makeIndex(runtime, kBuckets);
  auto* map = runtime.heap.make<Map>();
  map->entries = entries;
  map->index = index;
  map->size = 0;
  map->changes = 0;
  map->firstLive = 0;
  map->indexMask = kBuckets - 1;
  return map;
}

Value* mapFind(Runtime& runtime, Map* map, Value key) {
  const std::uint32_t valueAt = probe(runtime, map, keyOf(runtime, key)).valueAt;
  return valueAt != 0 ? map->entries->items() + valueAt : nullptr;
}

bool mapHas(Runtime& runtime, Map* map, Value key) {
  return probe(runtime, map, keyOf(runtime, key)).valueAt != 0;
}

Value mapGet(Runtime& runtime, Map* map, Value key) {
  const std::uint32_t valueAt = existing(runtime, map, key).valueAt;
  return map->entries->items()[valueAt];
}

Value* mapSet(Runtime& runtime, Map* map, Value key, Value value) {
  const Key hashed = keyOf(runtime, key);
  Bucket* bucket = &probe(runtime, map, hashed);
  if (bucket->valueAt != 0) {
    Value* place = map->entries->items() + bucket->valueAt;
    *place = value;
    runtime.heap.written(map->entries, value);
    return place;
  }
  if (map->entries->size == map->entries->capacity) {
    rebuild(runtime, map);
    bucket = &probe(runtime, map, hashed);
  }
  addEntry(map, *bucket, hashed, value);
  ++map->size;
  ++map->changes;
  runtime.heap.written(map->entries, hashed.value);
  runtime.heap.written(map->entries, value);
  return map->entries->items() + bucket->valueAt;
}

Value mapRemove(Runtime& runtime, Map* map, Value key) {
  Bucket& bucket = existing(runtime, map, key);
  Value* value = map->entries->items() + bucket.valueAt;
  vacate(map, bucket);
  value[-1] = Value::undefined();
  --map->size;
  ++map->changes;
  map->firstLive = nextLiveEntry(map, map->firstLive);
  const Value removed = std::exchange(*value, Value::nil());
  // Keeps listing the keys proportional to how many there are.
  if (map->entries->size > std::size_t{map->size} * 8 + 32) rebuild(runtime, map);
  return removed;
}

List* mapKeys(Runtime& runtime, Map* map) { return listEntries(runtime, map, 0); }
List* mapValues(Runtime& runtime, Map* map) { return listEntries(runtime, map, 1); }

} // namespace lox
