// Values wait on the native stack, where the collector sees them. Nothing here has a destructor,
// because an error in a resumed call jumps past this frame.
#include "backends/llvm/tiers/deoptimiser.h"

#include "backends/llvm/tiers/tiers.h"
#include "runtime/list.h"

#include <algorithm>

#include <alloca.h>

namespace lox::jit {
namespace {

struct Saved {
  std::span<std::uint64_t> words; // With the objects at its end.
  Value* objects;

  [[nodiscard]] Value operator()(ExitValue value) const {
    switch (value.form) {
    case ExitValue::Form::Constant: return Value::fromBits(value.payload);
    case ExitValue::Form::Boxed: return Value::fromBits(words[value.payload]);
    case ExitValue::Form::Number: return Value::number(std::bit_cast<double>(words[value.payload]));
    case ExitValue::Form::Boolean: return Value::boolean(words[value.payload] != 0);
    case ExitValue::Form::Whole:
      return Value::number(static_cast<double>(std::bit_cast<std::int64_t>(words[value.payload])));
    case ExitValue::Form::Object: break;
    }
    return objects[value.payload];
  }
};

void allocateObjects(Runtime& runtime, const Exit& exit, Saved saved) {
  Value* next = saved.objects;
  for (const ExitObject& described : exit.objects) {
    if (List::matches(described.shape)) {
      List* list = makeEmptyList(runtime, (described.bytes - sizeof(List)) / sizeof(Value));
      *next++ = Value::object(list);
      for (const ExitValue item : described.words) append(runtime, list, saved(item));
    } else {
      Object* object = runtime.heap.allocate(described.shape, described.bytes);
      *next++ = Value::object(object);
      std::ranges::transform(described.words, trailing<Value>(object), saved);
    }
  }
}

// Without a `returned` value, it is the innermost frame. Gives the step to go on from.
template <class Put>
StepIndex fill(const ExitFrame& frame, Saved saved, Value returned, Put put) {
  for (const auto& [slot, value] : frame.slots) put(slot, saved(value));
  if (returned.isUndefined()) return frame.step;
  if (const Slot slot = frame.routine->body->steps[frame.step].result; slot != kNoSlot)
    put(slot, returned);
  return frame.step + 1;
}

[[gnu::noinline]] Value finishCall(const ExitFrame& frame, Saved saved, Value returned,
                                   const CallFrame* optimised) {
  const std::size_t count = frame.routine->body->slotCount();
  const std::span slots(static_cast<Value*>(alloca(count * sizeof(Value))), count);
  const StepIndex step =
      fill(frame, saved, returned, [&](Slot slot, Value value) { slots[slot] = value; });
  // The rest of the call may be long, and the collector would keep all these meanwhile.
  if (frame.caller == nullptr) std::ranges::fill(saved.words, 0);
  const Tiers& tiers = Tiers::of(frame.routine->prototype);
  return tiers.baseline().resume(tiers.baselineOf(*frame.routine), step, slots, frame.caller,
                                 optimised);
}

} // namespace

LoopResult deoptimise(Exit* exit, std::byte* baselineFrame) {
  const ExitFrame& outermost = exit->frames.front();
  Tiers& tiers = Tiers::of(outermost.routine->prototype);
  auto* words = static_cast<std::uint64_t*>(
      alloca((exit->bufferSize + exit->objects.size()) * sizeof(Value)));
  std::copy_n(exit->buffer, exit->bufferSize, words);
  const Saved saved{{words, exit->bufferSize + exit->objects.size()},
                    reinterpret_cast<Value*>(words + exit->bufferSize)};
  guarded(outermost.routine->prototype, exit->objects.empty() ? nullptr : exit->objects[0].site,
          [&](Runtime& runtime) {
            allocateObjects(runtime, *exit, saved);
            tiers.noteExit(*exit->version);
          });

  const CallFrame* optimised = static_cast<const CallFrame*>(__builtin_frame_address(0))->outer;
  Value returned = Value::undefined();
  for (std::size_t index = exit->frames.size() - 1; index > 0; --index)
    returned = finishCall(exit->frames[index], saved, returned, optimised);
  if (baselineFrame == nullptr) return {finishCall(outermost, saved, returned, optimised), nullptr};

  const StepIndex step = fill(outermost, saved, returned, [&](Slot slot, Value value) {
    *reinterpret_cast<Value*>(baselineFrame + frameOffsetOf(slot)) = value;
  });
  return {Value::nil(), tiers.baselineOf(*outermost.routine).addressOf(step)};
}

} // namespace lox::jit
