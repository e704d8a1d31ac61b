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
  followPlan(runtime, classOf(instance, *runtime.shapes[instance->shape].info));
}

// A FixedLayout has each field from the start.
Value readAssignedField(Runtime& runtime, Value receiver, const Property& property,
                        const Symbol& name) {
  const Value field = readField(as<Instance>(receiver), property);
  if (field.isUndefined()) raiseUndefinedProperty(runtime, receiver, name);
  return field;
}

} // namespace

// The C library takes a step for each bit of the quotient. Whole numbers can take many at once.
double slowRemainder(double left, double right) {
  constexpr int kDigits = std::numeric_limits<double>::digits;
  const double size = std::abs(left);
  if (const double quick = quickRemainder(size, std::abs(right)); !std::isnan(quick))
    return std::copysign(quick, left);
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

double orderOf(Runtime& runtime, Value left, Value right) {
  if (left.isNumber() && right.isNumber())
    return left.asNumber() == right.asNumber() ? 0 : left.asNumber() - right.asNumber();
  if (!isString(left) || !isString(right) || runtime.options.clox)
    raiseOperands(runtime, ErrorId::NotNumbers, left, right);
  const Text first(runtime, left);
  const Text second(runtime, right);
  return first.view().compare(second.view());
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
  klass->info = nullptr;
  klass->methods = nullptr;
  klass->initializer = nullptr;
  klass->instanceShape = 0;
  klass->instanceBytes = 0;
  klass->name = &name;
  klass->superclass = nullptr;
  return klass;
}

void inherit(Runtime& runtime, Class* klass, Value superclass) {
  if (!is<Class>(superclass)) raiseAbout(runtime, ErrorId::SuperclassNotClass, superclass);
  completed(runtime, as<Class>(superclass));
  klass->superclass = as<Class>(superclass);
  klass->initializer = klass->superclass->initializer;
  runtime.heap.written(klass);
}

void addMethod(Runtime& runtime, Class* klass, const Symbol& name, Closure* method) {
  constexpr std::size_t kUsualMethods = 4;
  if (klass->methods == nullptr)
    klass->methods = makeArray(runtime, kUsualMethods);
  else if (klass->methods->size == klass->methods->capacity)
    klass->methods = grown(runtime, klass->methods);
  klass->methods->items()[klass->methods->size++] = Value::object(method);
  if (name.text == "init") klass->initializer = method;
  runtime.heap.written(klass->methods);
  runtime.heap.written(klass);
}

const Method& superMethod(Runtime& runtime, Class* superclass, const Symbol& name) {
  const Method* method = superclass->info->find(name);
  if (method == nullptr) raiseUndefinedProperty(runtime, Value::object(superclass), name);
  return *method;
}

Instance* makeInstance(Runtime& runtime, Class* klass) {
  const bool isFixed = completed(runtime, klass).isFixed;
  if (klass->instanceBytes > kMaxExactBytes) __builtin_unreachable();
  Instance* instance = initialiseInstance(runtime.heap.allocate(0, klass->instanceBytes), klass);
  if (isFixed)
    std::fill_n(instance->fields(), runtime.shapes[instance->shape].count, Value::undefined());
  return instance;
}

Value bindMethod(Runtime& runtime, Value receiver, Object* method) {
  auto* bound = runtime.heap.make<BoundMethod>();
  bound->receiver = receiver;
  bound->method = method;
  return Value::object(bound);
}

Value getProperty(Runtime& runtime, Value receiver, PropertyCache& cache) {
  const Property& property = cache.find(runtime, receiver);
  if (property.isField()) return readAssignedField(runtime, receiver, property, *cache.name);
  if (property.isMethod()) return bindMethod(runtime, receiver, property.closureFor(receiver));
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

CallTarget prepareNative(Runtime& runtime, const NativeInfo& native, const Value* values,
                         std::uint32_t count) {
  const NativeInfo& chosen = native.taking(count);
  if (count != chosen.arity() && !runtime.options.clox)
    raiseWrongArity(runtime, chosen.arity(), count);
  const Value result = callNative(runtime, chosen, values);
  if (chosen.body.empty()) return {nullptr, result};
  return {runtime.library.closureOf(runtime, chosen), values[0]};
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
    return prepareNative(runtime, *static_cast<Native*>(callee)->info, values, count);
  if (!Class::matches(callee->shape)) raiseAbout(runtime, ErrorId::NotCallable, values[0]);
  auto* klass = static_cast<Class*>(callee);
  if (klass->initializer != nullptr)
    checkArity(runtime, klass->initializer, count);
  else if (count != 0)
    raiseNoInitializer(runtime, klass, count);
  return {klass->initializer, Value::object(makeInstance(runtime, klass))};
}

CallTarget prepareInvoke(Runtime& runtime, PropertyCache& cache, Value* values,
                         std::uint32_t count) {
  const Property& property = cache.find(runtime, values[0]);
  if (property.isMethod())
    return {checkArity(runtime, property.closureFor(values[0]), count), values[0]};
  if (property.where == Where::Builtin)
    return prepareNative(runtime, *property.builtin, values, count);
  values[0] = readAssignedField(runtime, values[0], property, *cache.name);
  return prepareCall(runtime, values, count);
}

} // namespace lox
