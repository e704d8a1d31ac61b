// Values wait on the native stack, where the collector sees them. Nothing here has a destructor,
// because an error in a resumed call jumps past this frame.
#include "backends/llvm/tiers/deoptimiser.h"

#include "backends/llvm/tiers/tiers.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/list.h"

#include <algorithm>

#include <alloca.h>

namespace lox::jit {
namespace {

struct Saved {
  const std::uint64_t* words;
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

std::size_t slotCountOf(const ExitFrame& frame) { return frame.routine->body->slotCount(); }

// Fills the slots of every frame, outermost first. Being a call of its own, it leaves no other copy
// of a value in the frames and registers that last while the baseline runs.
[[gnu::noinline]] void restore(const Exit& exit, Value* slots, const CallFrame* entry) {
  auto* words =
      static_cast<std::uint64_t*>(alloca((exit.bufferSize + exit.objects.size()) * sizeof(Value)));
  std::copy_n(exit.buffer, exit.bufferSize, words);
  const Saved saved{words, reinterpret_cast<Value*>(words + exit.bufferSize)};
  const Prototype* prototype = exit.frames.front().routine->prototype;
  Tiers& tiers = Tiers::of(prototype);
  const Site* site = exit.objects.empty() ? nullptr : exit.objects[0].site;
  guardedIn(entry, prototype, site, [&](Runtime& runtime) {
    tiers.noteExit(*exit.version); // First, or running out of memory would leave its reason behind.
    allocateObjects(runtime, exit, saved);
  });
  for (const ExitFrame& frame : exit.frames) {
    for (const auto& [slot, value] : frame.slots) slots[slot] = saved(value);
    slots += slotCountOf(frame);
  }
}

// `entry` is the frame that has taken the place of the optimised code's.
[[gnu::noinline]] LoopResult finishCalls(const Exit& exit, const CallFrame* entry) {
  std::size_t count = 0;
  for (const ExitFrame& frame : exit.frames) count += slotCountOf(frame);
  auto* slots = static_cast<Value*>(alloca(count * sizeof(Value)));
  std::fill_n(slots, count, Value::nil());
  restore(exit, slots, entry);
  wipeThreadStackBelow();

  const Tiers& tiers = Tiers::of(exit.frames.front().routine->prototype);
  const auto finish = [&](const ExitFrame& frame, StepIndex step) {
    return tiers.baseline().resume(tiers.baselineOf(*frame.routine), step,
                                   {slots + count, slotCountOf(frame)}, frame.caller, entry);
  };
  const ExitFrame* frame = &exit.frames.back();
  StepIndex step = frame->step;
  Slot result = kNoSlot;
  for (count -= slotCountOf(*frame); frame != exit.frames.data(); step = frame->step + 1) {
    const Value returned = finish(*frame--, step);
    count -= slotCountOf(*frame);
    result = frame->routine->body->steps[frame->step].result;
    if (result != kNoSlot) slots[count + result] = returned;
  }
  if (!exit.version->span) return {finish(*frame, step), nullptr};

  const auto put = [&](Slot slot) {
    const std::uintptr_t place = addressOf(entry->outer) + frameOffsetOf(slot);
    *std::bit_cast<Value*>(place) = slots[slot];
  };
  for (const auto& [slot, value] : frame->slots) put(slot);
  if (result != kNoSlot) put(result);
  return {Value::nil(), tiers.baselineOf(*frame->routine).addressOf(step)};
}

} // namespace

LoopResult deoptimise(const Exit* exit) {
  wipeThreadStackBelow(); // That was the optimised code's frame.
  const LoopResult result =
      finishCalls(*exit, static_cast<const CallFrame*>(__builtin_frame_address(0)));
  asm volatile(""); // A tail call would give this frame up.
  return result;
}

} // namespace lox::jit
