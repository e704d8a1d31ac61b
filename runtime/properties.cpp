#include "runtime/properties.h"

#include "runtime/errors.h"
#include "runtime/natives.h"
#include "runtime/operations.h"

#include <algorithm>

namespace lox {
namespace {

using Where = Property::Where;

// Where field `index` is in an instance that has the shape `layout`.
Property locate(ShapeId shape, const Shape& layout, std::uint32_t index, ShapeId next) {
  const std::uint32_t last = layout.capacity - 1;
  const bool spilled = layout.spilled() && index >= last;
  Property property;
  property.shape = shape;
  if (next == 0)
    property.where = spilled ? Where::SpilledField : Where::Field;
  else
    property.where = spilled ? Where::NewSpilledField : Where::NewField;
  property.offset =
      static_cast<std::uint16_t>(sizeof(Instance) + std::min(index, last) * sizeof(Value));
  property.slot = {next, spilled ? index - last : 0};
  return property;
}

Property builtinProperty(ShapeId shape, const NativeInfo& method) {
  Property property;
  property.shape = shape;
  property.where = Where::Builtin;
  property.builtin = &method;
  return property;
}

std::optional<Property> lookUpBuiltin(ShapeId shape, const Symbol& name) {
  const NativeInfo* method = builtinMethod(kindOf(shape), name.text);
  return method != nullptr ? std::optional(builtinProperty(shape, *method)) : std::nullopt;
}

std::optional<Property> lookUpUnshaped(Runtime& runtime, Value receiver, Symbol& name) {
  if (const NativeInfo* method = stringMethodOf(name); method != nullptr && isString(receiver))
    return builtinProperty(0, *method);
  if (!is<Class>(receiver)) return std::nullopt;
  auto* klass = as<Class>(receiver);
  const Method* method = completed(runtime, klass).find(runtime.symbols.staticName(name));
  if (method == nullptr) return std::nullopt;
  Property property;
  property.where = Where::Method;
  property.method = closureOf(klass, *method);
  return property;
}

Property lookUpOrRaise(Runtime& runtime, Value receiver, const Symbol& name, Access access) {
  const bool hasMethods = access != Access::Set && (is<List>(receiver) || is<Map>(receiver));
  if (!hasMethods && !is<Instance>(receiver)) raiseNotAnInstance(runtime, receiver, name, access);
  const auto found = lookUp(runtime, receiver.asObject()->shape, name, access);
  if (!found) raiseUndefinedProperty(runtime, receiver, name);
  return *found;
}

} // namespace

std::optional<Property> lookUp(Runtime& runtime, ShapeId shape, const Symbol& name, Access access) {
  if (!Instance::matches(shape))
    return access == Access::Set ? std::nullopt : lookUpBuiltin(shape, name);
  Shapes& shapes = runtime.shapes;
  if (const auto index = shapes.indexOf(shape, name))
    return locate(shape, shapes[shape], *index, 0);
  if (access == Access::Set) {
    const ShapeId next = shapes.withField(shape, name);
    return locate(shape, shapes[next], shapes[shape].count, next);
  }
  const ClassInfo& info = *shapes[shape].info;
  const Method* method = info.find(name);
  if (method == nullptr) return std::nullopt;
  Property property;
  property.shape = shape;
  property.where = info.isShared() ? Where::SharedMethod : Where::Method;
  if (info.isShared())
    property.shared = method;
  else
    property.method = closureOf(info.only, *method);
  return property;
}

const Property& PropertyCache::miss(Runtime& runtime, Value receiver) {
  if (access != Access::Set)
    if (const auto unshaped = lookUpUnshaped(runtime, receiver, *name))
      return runtime.sharedCache.unshaped = *unshaped;
  const Property found = lookUpOrRaise(runtime, receiver, *name, access);
  if (size < kMaxShapes && !megamorphic) {
    if (size == 0) {
      size = 1;
      return first = found;
    }
    if (size == 1) {
      all = runtime.arena.zeroed<Property>(kMaxShapes).data();
      all[0] = first;
    }
    return all[size++] = found;
  }
  if (!megamorphic) share(runtime);
  SharedCache::Entry& entry = runtime.sharedCache.at(row, found.shape);
  entry = {selector | found.shape, found.where == Where::Method ? found.method->function : nullptr,
           found};
  return entry.property;
}

void PropertyCache::share(Runtime& runtime) {
  megamorphic = true;
  selector = (std::uint64_t{name->id} * 2 + (access == Access::Set ? 2 : 1)) << 32; // Never 0.
  row = runtime.sharedCache.rowOf(*name, access);
}

SharedCache::SharedCache(Arena& arena) : entries_(arena.zeroed<Entry>(kSize).data()) {}

std::uint32_t SharedCache::rowOf(Symbol& name, Access access) {
  // Steps of the golden ratio spread any number of rows evenly. Stores take the row after loads.
  constexpr std::uint32_t kStep = 2531;
  if (name.sharedCacheRow == 0) name.sharedCacheRow = (rows_ += 2);
  return (name.sharedCacheRow + (access == Access::Set ? 1 : 0)) * kStep % kSize;
}

} // namespace lox
