#include "runtime/operations.h"

#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/natives.h"

#include <algorithm>

namespace lox {
namespace {

using Where = Property::Where;

void addSpilledField(Runtime& runtime, Instance* instance, const Property& property, Value value) {
  const Value word = instance->at(property.offset);
  Array* spill = nullptr;
  if (property.slot.index == 1) { // The first to spill takes the last inline field with it.
    spill = makeArray(runtime, 2);
    spill->items()[spill->size++] = word;
  } else {
    spill = as<Array>(word);
    if (spill->size == spill->capacity) spill = grown(runtime, spill);
  }
  spill->items()[spill->size++] = value;
  runtime.heap.written(spill, value);
  instance->at(property.offset) = Value::object(spill);
  instance->shape = property.slot.next;
  runtime.heap.written(instance);
}

} // namespace

// The C library takes a step for each bit of the quotient. Whole numbers can take many at once.
double slowRemainder(double left, double right) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  const double size = std::abs(left);
  if (!(right >= 1 && right < 0x1p63 && size >= 0x1p52 && std::isfinite(size)))
    return std::fmod(left, right);
  const auto divisor = static_cast<std::uint64_t>(static_cast<std::int64_t>(right));
  if (static_cast<double>(static_cast<std::int64_t>(divisor)) != right)
    return std::fmod(left, right);

  // The dividend is its significand, shifted left.
  constexpr std::uint64_t kHiddenBit = std::uint64_t{1} << (kDigits - 1);
  const auto bits = std::bit_cast<std::uint64_t>(size);
  std::uint64_t shift = (bits - std::bit_cast<std::uint64_t>(0x1p52)) / kHiddenBit;
  __uint128_t rest = (bits % kHiddenBit) | kHiddenBit;
  do {
    const std::uint64_t step = std::min<std::uint64_t>(shift, 64);
    rest = (rest << step) % divisor;
    shift -= step;
  } while (shift > 0);
  return std::copysign(static_cast<double>(static_cast<std::int64_t>(rest)), left);
}

Value getIndex(Runtime& runtime, Value container, Value index) {
  if (is<List>(container)) {
    const List* list = as<List>(container);
    return list->items[checkIndex(runtime, index, list->size)];
  }
  if (is<Map>(container)) return mapGet(runtime, as<Map>(container), index);
  if (!isString(container)) raiseAbout(runtime, ErrorId::NotIndexable, container);
  const Text text(runtime, container);
  const char byte = text.view()[checkIndex(runtime, index, text.view().size())];
  return Value::shortString(static_cast<unsigned char>(byte), 1);
}

void setIndex(Runtime& runtime, Value container, Value index, Value item) {
  if (is<Map>(container)) {
    mapSet(runtime, as<Map>(container), index, item);
    return;
  }
  if (!is<List>(container)) raiseAbout(runtime, ErrorId::NotIndexAssignable, container);
  auto* list = as<List>(container);
  list->items[checkIndex(runtime, index, list->size)] = item;
  noteItem(runtime, list, item);
}

Class* makeClass(Runtime& runtime, const Symbol& name) {
  auto* klass = runtime.heap.make<Class>();
  klass->initializer = nullptr;
  klass->instanceShape = 0;
  klass->instanceBytes = 0;
  klass->info = &runtime.shapes.addClass(name);
  klass->info->klass = klass;
  return klass;
}

void inherit(Runtime& runtime, Class* klass, Value superclass) {
  if (!is<Class>(superclass)) raiseAbout(runtime, ErrorId::SuperclassNotClass, superclass);
  const Class* parent = as<Class>(superclass);
  klass->initializer = parent->initializer;
  klass->info->methods = parent->info->methods;
  klass->info->expectedFields = parent->info->expectedFields;
  runtime.shapes.chargeMethods(*klass->info, klass->info->methods.size());
  runtime.heap.written(klass);
}

void addMethod(Runtime& runtime, Class* klass, const Symbol& name, Closure* method) {
  klass->info->methods[&name] = method;
  if (name.text == "init") klass->initializer = method;
  auto& expected = klass->info->expectedFields;
  for (const Symbol* field : method->function->fields)
    if (expected.size() < Shapes::kMaxCapacity &&
        std::ranges::find(expected, field) == expected.end())
      expected.push_back(field);
  runtime.shapes.chargeMethods(*klass->info, 1);
  runtime.heap.written(klass);
}

Closure* superMethod(Runtime& runtime, Class* superclass, const Symbol& name) {
  const auto found = superclass->info->methods.find(&name);
  if (found == superclass->info->methods.end())
    raiseUndefinedProperty(runtime, Value::object(superclass), name);
  return found->second;
}

Value bindMethod(Runtime& runtime, Value receiver, Object* method) {
  auto* bound = runtime.heap.make<BoundMethod>();
  bound->receiver = receiver;
  bound->method = method;
  return Value::object(bound);
}

Value getProperty(Runtime& runtime, Value receiver, PropertyCache& cache) {
  const Property& property = cache.find(runtime, receiver);
  if (property.isField()) return readField(as<Instance>(receiver), property);
  if (property.where == Where::Method) return bindMethod(runtime, receiver, property.method);
  return bindMethod(runtime, receiver, makeNative(runtime, *property.builtin));
}

void setProperty(Runtime& runtime, Value receiver, PropertyCache& cache, Value value) {
  const Property property = cache.find(runtime, receiver);
  auto* instance = as<Instance>(receiver);
  if (property.where == Where::NewSpilledField)
    return addSpilledField(runtime, instance, property, value);
  if (property.where == Where::SpilledField) {
    auto* spill = as<Array>(instance->at(property.offset));
    spill->items()[property.slot.index] = value;
    return runtime.heap.written(spill, value);
  }
  if (property.where == Where::NewField) instance->shape = property.slot.next;
  instance->at(property.offset) = value;
  runtime.heap.written(instance, value);
}

CallTarget prepareCall(Runtime& runtime, Value* values, std::uint32_t count) {
  if (!values[0].isObject()) raiseAbout(runtime, ErrorId::NotCallable, values[0]);
  Object* callee = values[0].asObject();
  if (BoundMethod::matches(callee->shape)) {
    values[0] = static_cast<BoundMethod*>(callee)->receiver;
    callee = static_cast<BoundMethod*>(callee)->method;
  }
  if (Closure::matches(callee->shape))
    return {checkArity(runtime, static_cast<Closure*>(callee), count), values[0]};
  if (Native::matches(callee->shape))
    return {nullptr, callNative(runtime, *static_cast<Native*>(callee)->info, values, count)};
  if (!Class::matches(callee->shape)) raiseAbout(runtime, ErrorId::NotCallable, values[0]);
  auto* klass = static_cast<Class*>(callee);
  if (klass->initializer != nullptr)
    checkArity(runtime, klass->initializer, count);
  else if (count != 0)
    raiseWrongArity(runtime, 0, count);
  return {klass->initializer, Value::object(makeInstance(runtime, klass))};
}

CallTarget prepareInvoke(Runtime& runtime, PropertyCache& cache, Value* values,
                         std::uint32_t count) {
  const Property& property = cache.find(runtime, values[0]);
  if (property.where == Where::Method)
    return {checkArity(runtime, property.method, count), values[0]};
  if (property.where == Where::Builtin)
    return {nullptr, callNative(runtime, *property.builtin, values, count)};
  values[0] = readField(as<Instance>(values[0]), property);
  return prepareCall(runtime, values, count);
}

} // namespace lox
