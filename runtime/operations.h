// What Lox's operations mean. A backend may handle the common case of one itself, and comes here
// for the rest, so each meaning and each error is written once. Any of these may allocate or raise.
#pragma once

#include "runtime/errors.h"
#include "runtime/function.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <cmath>
#include <limits>

namespace lox {

// Operators.

enum class Likeness : std::uint8_t { Different, Equal, Unknown };

// Unknown when it would take comparing the bytes of two strings.
[[gnu::always_inline]] inline Likeness quickEqual(Value left, Value right) {
  using enum Likeness;
  // What is no number reads as a NaN, which equals nothing.
  if (left.isNumber()) return left.asNumber() == right.asNumber() ? Equal : Different;
  if (left.is(right)) return Equal;
  if (!is<HeapString>(left) || !is<HeapString>(right)) return Different;
  auto* a = as<HeapString>(left);
  auto* b = as<HeapString>(right);
  if (a->length != b->length) return Different;
  if (a->shape == shapeOf(Kind::Literal) && b->shape == shapeOf(Kind::Literal)) return Different;
  const bool areSlices = Slice::matches(a->shape) && Slice::matches(b->shape);
  return areSlices && as<Slice>(left)->bytes == as<Slice>(right)->bytes ? Equal : Unknown;
}

inline bool equal(Runtime& runtime, Value left, Value right) {
  const Likeness likeness = quickEqual(left, right);
  if (likeness != Likeness::Unknown) return likeness == Likeness::Equal;
  return sameBytes(runtime, as<HeapString>(left), as<HeapString>(right));
}

inline Value add(Runtime& runtime, Value left, Value right) {
  if (left.isNumber() && right.isNumber()) return Value::number(left.asNumber() + right.asNumber());
  if (!isString(left) || !isString(right)) raiseOperands(runtime, ErrorId::CannotAdd, left, right);
  return concatenate(runtime, left, right);
}

// A number that compares with 0 as `left` does with `right`. It is NaN if either is.
double orderOf(Runtime& runtime, Value left, Value right);

// The remainder of whole numbers from 0 to 2^63, and a NaN for any others.
[[gnu::always_inline]] inline double quickRemainder(double left, double right) {
  constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
  // Comparing the bits also rules out negative numbers, -0 and NaN.
  constexpr auto kTooLarge = std::bit_cast<std::uint64_t>(0x1p63);
  if (std::bit_cast<std::uint64_t>(left) >= kTooLarge ||
      std::bit_cast<std::uint64_t>(right) >= kTooLarge) [[unlikely]]
    return kNan;
  const auto a = static_cast<std::int64_t>(left);
  const auto b = static_cast<std::int64_t>(right);
  if (b == 0 || std::islessgreater(static_cast<double>(a), left) ||
      std::islessgreater(static_cast<double>(b), right)) [[unlikely]]
    return kNan;
  // The remainder of two doubles is always a double.
  return static_cast<double>(
      static_cast<std::int64_t>(static_cast<std::uint64_t>(a) % static_cast<std::uint64_t>(b)));
}

double slowRemainder(double left, double right);

// C's fmod.
inline double remainderOf(double left, double right) {
  const double quick = quickRemainder(left, right);
  return std::isnan(quick) ? slowRemainder(left, right) : quick;
}

Value getIndex(Runtime& runtime, Value container, Value index);
void setIndex(Runtime& runtime, Value container, Value index, Value item);

// Closures.

inline Cell* makeCell(Runtime& runtime, Value value) {
  auto* cell = runtime.heap.make<Cell>();
  cell->value = value;
  return cell;
}

// The caller fills in the captures before it allocates again.
inline Closure* makeClosure(Runtime& runtime, Function* function) {
  auto* closure = runtime.heap.make<Closure>(function->captureCount * sizeof(Value));
  closure->function = function;
  return closure;
}

// Classes.

Class* makeClass(Runtime& runtime, const Symbol& name);
void inherit(Runtime& runtime, Class* klass, Value superclass);
void addMethod(Runtime& runtime, Class* klass, const Symbol& name, Closure* method);
// The method that `super.name` means. A superclass is always complete.
const Method& superMethod(Runtime& runtime, Class* superclass, const Symbol& name);
Value bindMethod(Runtime& runtime, Value receiver, Object* method);

inline ClassInfo& completed(Runtime& runtime, Class* klass) {
  if (klass->info == nullptr) [[unlikely]]
    runtime.classes.complete(klass);
  return *klass->info;
}

// Makes `cell` an instance of a class with no FixedLayout. Unless the shape has a hidden class, the
// first word is not yet a field, and writing it is quicker than finding that out.
inline Instance* initialiseInstance(void* cell, Class* klass) {
  auto* instance = static_cast<Instance*>(new (cell) Object{klass->instanceShape});
  instance->fields()[0] = Value::object(klass);
  return instance;
}

Instance* makeInstance(Runtime& runtime, Class* klass);

// Properties.

inline const Property& PropertyCache::find(Runtime& runtime, Value receiver) {
  if (receiver.isObject()) [[likely]] {
    if (const Property* known = recall(runtime.sharedCache, receiver.asObject()->shape))
      return *known;
  }
  return miss(runtime, receiver);
}

// `property` is a Field or a SpilledField.
inline Value readField(Instance* instance, const Property& property) {
  const Value word = instance->at(property.offset);
  if (property.where == Property::Where::Field) return word;
  return as<Array>(word)->items()[property.slot.index];
}

// A method comes back bound.
Value getProperty(Runtime& runtime, Value receiver, PropertyCache& cache);
void setProperty(Runtime& runtime, Value receiver, PropertyCache& cache, Value value);

// Calls.

// What remains of a call once the runtime has done all that it can.
struct CallTarget {
  Closure* closure; // Its arity matches. Null if the call is over: a native, or a bare class.
  Value value;      // With a closure, what goes in its slot 0. Otherwise the result.
};

// `values` is the callee, then the `count` arguments. The first may be overwritten.
CallTarget prepareCall(Runtime& runtime, Value* values, std::uint32_t count);
// The same for `receiver.name(arguments)`: `values` is the receiver, then the arguments.
CallTarget prepareInvoke(Runtime& runtime, PropertyCache& cache, Value* values,
                         std::uint32_t count);

// The same for a native, whose receiver is first if it is a method.
CallTarget prepareNative(Runtime& runtime, const NativeInfo& native, const Value* values,
                         std::uint32_t count);

inline Closure* checkArity(Runtime& runtime, Closure* closure, std::uint32_t count) {
  if (closure->function->arity != count) raiseWrongArity(runtime, *closure->function, count);
  return closure;
}

} // namespace lox
