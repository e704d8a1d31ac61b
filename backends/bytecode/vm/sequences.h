// The fast paths of a loop over a sequence. See runtime/iteration.h.
#pragma once

#include "backends/bytecode/vm/operands.h"
#include "runtime/iteration.h"
#include "runtime/map.h"

#include <climits>

namespace lox::bytecode {

LOXC_INLINE Value stampOfLoop(const Registers& r) { return (&slotOf(r, A))[kStampAfterSequence]; }
LOXC_INLINE Value& positionOfLoop(const Registers& r) {
  return (&slotOf(r, A))[kPositionAfterSequence];
}

template <Form F>
  requires(F.op == Op::Stamp)
LOXC_INLINE Progress attempt(Registers& r) {
  return isLikely<List>(slotOf(r, A)) ? deliver<F>(r, Value::number(0)) : Progress::Declined;
}

template <Form F>
  requires(F.op == Op::HasNext)
LOXC_INLINE Progress attempt(Registers& r) {
  const Value sequence = slotOf(r, A);
  const std::uint32_t at = countIn(positionOfLoop(r));
  if (isLikely<List>(sequence)) return decide(r, F.modes[C], at < as<List>(sequence)->size);
  if (!is<Map>(sequence)) return decide(r, F.modes[C], at < lengthOf(sequence));
  auto* map = as<Map>(sequence);
  if (!likely(map->changes == countIn(stampOfLoop(r)))) return Progress::Declined;
  const std::uint32_t live = nextLiveEntry(map, at);
  positionOfLoop(r) = Value::number(live);
  return decide(r, F.modes[C], live < entryCountOf(map));
}

template <Form F>
  requires(F.op == Op::Next)
LOXC_INLINE Progress attempt(Registers& r) {
  const Value sequence = slotOf(r, A);
  const std::uint32_t at = countIn(positionOfLoop(r));
  Value item = Value::nil();
  if (isLikely<List>(sequence)) {
    item = as<List>(sequence)->items[at];
  } else if (sequence.isShortString()) {
    item = Value::shortString((sequence.shortBytes() >> (at * CHAR_BIT)) & UINT8_MAX, 1);
  } else if (is<Map>(sequence)) {
    item = keyOfEntry(as<Map>(sequence), at);
  } else {
    const char* bytes = bytesIfFlat(as<HeapString>(sequence));
    if (bytes == nullptr) return Progress::Declined;
    item = Value::shortString(static_cast<unsigned char>(bytes[at]), 1);
  }
  positionOfLoop(r) = Value::number(positionOfLoop(r).asNumber() + 1);
  return deliver<F>(r, item);
}

} // namespace lox::bytecode
