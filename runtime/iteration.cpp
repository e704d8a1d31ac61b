#include "runtime/iteration.h"

#include "runtime/errors.h"
#include "runtime/map.h"
#include "runtime/strings.h"

namespace lox {

std::uint32_t stampOf(Runtime& runtime, Value sequence) {
  if (is<Map>(sequence)) return as<Map>(sequence)->changes;
  if (!is<List>(sequence) && !isString(sequence))
    raiseAbout(runtime, ErrorId::NotIterable, sequence);
  return 0;
}

std::uint32_t seek(Runtime& runtime, Value sequence, std::uint32_t stamp, std::uint32_t at) {
  if (!is<Map>(sequence)) return at;
  if (as<Map>(sequence)->changes != stamp) raise(runtime, ErrorId::MapChanged);
  return nextLiveEntry(as<Map>(sequence), at);
}

std::uint32_t extentOf(Value sequence) {
  if (is<List>(sequence)) return as<List>(sequence)->size;
  if (is<Map>(sequence)) return entryCountOf(as<Map>(sequence));
  return static_cast<std::uint32_t>(lengthOf(sequence));
}

Value elementAt(Runtime& runtime, Value sequence, std::uint32_t at) {
  if (is<List>(sequence)) return as<List>(sequence)->items[at];
  if (is<Map>(sequence)) return keyOfEntry(as<Map>(sequence), at);
  const Text text(runtime, sequence);
  return Value::shortString(static_cast<unsigned char>(text.view()[at]), 1);
}

} // namespace lox
