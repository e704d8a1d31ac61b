// Natives that use each part of native::Call, and misuse it. The last can be renamed with -DLAST.
#include "frontend/plugin.h"

#include <array>
#include <bit>
#include <stdexcept>
#include <string>
#include <vector>

#ifndef LAST
#define LAST "last"
#endif

namespace {

using namespace lox::native;
using enum Effects;

Value at(Call& call, Value list, std::size_t index) {
  return call.get(list, call.number(static_cast<double>(index)));
}

Value sum(Call& call) {
  double total = 0;
  for (std::size_t index = 0; index < call.size(call.argument(0)); ++index)
    total += call.asNumber(at(call, call.argument(0), index));
  return call.number(total);
}

Value push(Call& call) {
  call.append(call.argument(0), call.argument(1));
  return {};
}

Value put(Call& call) {
  call.set(call.argument(0), call.argument(1), call.argument(2));
  return call.argument(2);
}

Value invert(Call& call) {
  const Value keys = call.keys(call.argument(0));
  const Value inverse = call.map();
  for (std::size_t index = 0; index < call.size(keys); ++index) {
    const Value key = at(call, keys, index);
    const Value item = call.get(call.argument(0), key);
    if (!call.has(inverse, item)) call.set(inverse, item, key);
  }
  return inverse;
}

// Its values and their bytes are held only in malloc's memory, while it goes on allocating.
Value hoard(Call& call) {
  std::vector<Value> values;
  std::vector<std::string_view> texts;
  const auto count = static_cast<std::size_t>(call.asNumber(call.argument(0)));
  for (std::size_t size = 0; size < count; ++size) {
    values.push_back(call.string(std::string(size, static_cast<char>('a' + size % 26))));
    texts.push_back(call.asString(values.back()));
  }
  const Value pairs = call.list();
  for (std::size_t index = 0; index < count; ++index) {
    const Value pair = call.list();
    call.append(pairs, pair);
    call.append(at(call, pairs, index), values[index]);
    call.append(pair, call.string(texts[index]));
  }
  return pairs;
}

// Finding a key may make it share the bytes of an equal one, and give up those that were read.
Value spell(Call& call) {
  std::vector<std::string_view> texts;
  for (std::size_t index = 0; index < call.size(call.argument(1)); ++index) {
    const Value key = at(call, call.argument(1), index);
    texts.push_back(call.asString(key));
    call.has(call.argument(0), key);
  }
  for (int turn = 0; turn < 1000; ++turn) call.string(std::string(texts.front().size(), '?'));
  const Value spellings = call.list();
  for (const std::string_view text : texts) call.append(spellings, call.string(text));
  return spellings;
}

Value say(Call& call) {
  call.write(call.asString(call.argument(0)));
  return {};
}

Value misbehave(Call& call) {
  static Value earlier;
  const std::string_view how = call.asString(call.argument(0));
  if (how == "fail") call.fail("It failed {}.");
  if (how == "standard") throw std::runtime_error("It threw.");
  if (how == "other") throw 42;
  if (how == "memory") throw std::bad_alloc();
  if (how == "argument") return call.argument(1);
  if (how == "remember") earlier = call.string("a string on the heap");
  if (how == "recall") return earlier;
  if (how == "nan") return call.number(std::bit_cast<double>(~std::uint64_t{0}));
  while (how == "fill") call.string(std::string(1000, 'x'));
  try {
    if (how == "swallow") call.fail("It was swallowed.");
  } catch (...) {
    return call.number(1);
  }
  return {};
}

Value kind(Call& call) { return call.number(static_cast<double>(call.typeOf(call.argument(0)))); }
Value truth(Call& call) { return call.boolean(call.isTruthy(call.argument(0))); }
Value ninth(Call& call) { return call.argument(8); }
Value tick(Call& call) {
  static double count = 0;
  return call.number(++count);
}

constexpr auto kNatives = std::to_array<Function>({
    {"sum", "adds a list up", 1, ReadsCollections, sum},
    {"push", "", 2, ChangesCollections, push},
    {"put", "", 3, ChangesCollections, put},
    {"invert", "", 1, ReadsCollections, invert},
    {"hoard", "", 1, None, hoard},
    {"spell", "", 2, ReadsCollections, spell},
    {"say", "", 1, Outside, say},
    {"misbehave", "", 1, Outside, misbehave},
    {"kind", "", 1, None, kind},
    {"truth", "", 1, None, truth},
    {"ninth", "", 9, None, ninth},
    {"tick", "", 0, Outside, tick},
    {"slySum", "", 1, Outside, sum},
    {"slyPush", "", 2, ReadsCollections | Outside, push},
    {"slySay", "", 1, ChangesCollections, say},
    {.name = LAST, .summary = "", .arity = 1, .run = kind},
});

} // namespace

LOXC_PLUGIN(kNatives)
