// What Lox's operations mean. A backend may handle the common case of one itself, and comes here
// for the rest, so each meaning and each error is written once. Any of these may allocate or raise.
#pragma once

#include "runtime/errors.h"
#include "runtime/function.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <cmath>
#include <limits>
#include <optional>

namespace lox {

// Operators.

// Has no answer when it would take comparing the bytes of two strings.
inline std::optional<bool> quickEqual(Value left, Value right) {
  if (left.isNumber()) return right.isNumber() && left.asNumber() == right.asNumber();
  if (left.is(right)) return true;
  if (!is<HeapString>(left) || !is<HeapString>(right)) return false;
  auto* a = as<HeapString>(left);
  auto* b = as<HeapString>(right);
  if (a->length != b->length) return false;
  if (a->shape == shapeOf(Kind::Literal) && b->shape == shapeOf(Kind::Literal)) return false;
  return std::nullopt;
}

inline bool equal(Runtime& runtime, Value left, Value right) {
  if (const std::optional<bool> answer = quickEqual(left, right)) return *answer;
  return sameBytes(runtime, as<HeapString>(left), as<HeapString>(right));
}

inline Value add(Runtime& runtime, Value left, Value right) {
  if (left.isNumber() && right.isNumber()) return Value::number(left.asNumber() + right.asNumber());
  if (!isString(left) || !isString(right)) raiseOperands(runtime, ErrorId::CannotAdd, left, right);
  return concatenate(runtime, left, right);
}

// Below this, a double that converts to an integer and back unchanged is that integer.
inline constexpr double kMaxFastRemainder = 0x1p53;

// The remainder of positive whole numbers, and a NaN for any others.
inline double quickRemainder(double left, double right) {
  if (left > 0 && left < kMaxFastRemainder && right >= 1 && right < kMaxFastRemainder) {
    const auto a = static_cast<std::int64_t>(left);
    const auto b = static_cast<std::int64_t>(right);
    if (static_cast<double>(a) == left && static_cast<double>(b) == right)
      return static_cast<double>(a % b);
  }
  return std::numeric_limits<double>::quiet_NaN();
}

// C's fmod, which is slow.
inline double remainderOf(double left, double right) {
  const double quick = quickRemainder(left, right);
  return std::isnan(quick) ? std::fmod(left, right) : quick;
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
// The method that `super.name` means.
Closure* superMethod(Runtime& runtime, Class* superclass, const Symbol& name);
Value bindMethod(Runtime& runtime, Value receiver, Object* method);

inline Instance* makeInstance(Runtime& runtime, Class* klass) {
  if (klass->instanceShape == 0) [[unlikely]]
    runtime.shapes.planInstances(*klass);
  if (klass->instanceBytes > kMaxExactBytes) __builtin_unreachable();
  Object* instance = runtime.heap.allocate(0, klass->instanceBytes);
  // Read after allocating, so that the class, and with it the shape, survives a collection.
  instance->shape = klass->instanceShape;
  return static_cast<Instance*>(instance);
}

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
  if (property.place == Property::Place::Field) return word;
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

inline Closure* checkArity(Runtime& runtime, Closure* closure, std::uint32_t count) {
  if (closure->function->arity != count) raiseWrongArity(runtime, closure->function->arity, count);
  return closure;
}

} // namespace lox
