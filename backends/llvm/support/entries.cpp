#include "backends/llvm/support/entries.h"

#include "backends/llvm/support/executor.h"
#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/natives.h"
#include "runtime/printing.h"

#include <algorithm>
#include <limits>

namespace lox::jit {
namespace {

using Where = Property::Where;

constexpr Value kNan = Value::number(std::numeric_limits<double>::quiet_NaN());

void requireNumbers(Runtime& runtime, Value left, Value right) {
  if (!left.isNumber() || !right.isNumber())
    raiseOperands(runtime, ErrorId::NotNumbers, left, right);
}

// Anything else counts as a string: it is an error wherever this matters.
void noteContainer(Site& site, Value container) {
  site.seen |= is<List>(container) ? seen::kList : is<Map>(container) ? seen::kMap : seen::kString;
}

// Only a site that is not megamorphic has pinned the class that the property belongs to.
const Property& findAndKeep(Runtime& runtime, PropertySite& site, Value receiver) {
  const Property& property = site.cache.find(runtime, receiver);
  if (property.isInline() && !site.cache.megamorphic && site.cache.access != Access::Invoke) {
    site.shape = property.shape;
    site.next = property.shapeAfterStore();
    site.offset = property.offset;
  }
  return property;
}

Closure* findSuperMethod(Runtime& runtime, PropertySite& site, Class* superclass) {
  if (superclass == site.superclass) return site.method;
  Closure* method = superMethod(runtime, superclass, *site.cache.name);
  if (site.superclass != nullptr) {
    site.seen |= seen::kOther;
    return method;
  }
  pinClass(runtime, superclass);
  site.superclass = superclass;
  return site.method = method;
}

Callee calleeOf(Object* object) {
  const Kind kind = object->kind();
  if (kind == Kind::Closure) return {kind, static_cast<Closure*>(object)->function};
  if (kind == Kind::Class) return {kind, object};
  if (kind == Kind::Native) return {kind, static_cast<Native*>(object)->info};
  if (kind != Kind::BoundMethod) return {kind, nullptr};
  Object* method = static_cast<BoundMethod*>(object)->method;
  return {kind,
          Closure::matches(method->shape) ? static_cast<Closure*>(method)->function : nullptr};
}

void noteCallee(Runtime& runtime, CallSite& site, Value value, std::size_t count) {
  if (!value.isObject()) return;
  const Callee callee = calleeOf(value.asObject());
  if (callee.kind == Kind::Closure && as<Closure>(value)->function->arity == count)
    site.lastFunction = as<Closure>(value)->function;
  if (std::ranges::find(site.callees(), callee) == site.callees().end()) {
    if (callee.what == nullptr || site.calleeCount == CallSite::kMaxCallees) {
      site.seen |= seen::kOther;
      return;
    }
    if (callee.kind == Kind::Class) pinClass(runtime, as<Class>(value));
    site.calleeList[site.calleeCount++] = callee;
  }
  // A class has a shape for its instances only once it has been called.
  if (callee.kind == Kind::Class && as<Class>(value)->instanceShape != 0) {
    const Closure* initializer = as<Class>(value)->initializer;
    if (initializer != nullptr && initializer->function->arity == count)
      site.lastClass = as<Class>(value);
  }
}

} // namespace

const char* nameOf(Entry entry) {
  static constexpr std::array kNames{
#define X(id, name, result, parameters) #name,
      LOXC_ENTRIES(X)
#undef X
  };
  return kNames[static_cast<std::size_t>(entry)];
}

const void* codeOf(Entry entry) {
  static const std::array kCode{
#define X(id, name, result, parameters) reinterpret_cast<const void*>(&(name)),
      LOXC_ENTRIES(X)
#undef X
  };
  return kCode[static_cast<std::size_t>(entry)];
}

extern "C" {

Value lox_add(Site* site, Value left, Value right) {
  if (!left.isNumber()) site->seen |= seen::kString;
  return guarded(site, [&](Runtime& runtime) { return add(runtime, left, right); });
}

Value lox_remainder(Site* site, Value left, Value right) {
  guarded(site, [&](Runtime& runtime) { requireNumbers(runtime, left, right); });
  return Value::number(remainderOf(left.asNumber(), right.asNumber()));
}

double lox_fmod(double left, double right) { return remainderOf(left, right); }

Value lox_check_number(Site* site, Value operand) {
  if (operand.isNumber()) return kNan;
  return guarded(
      site, [&](Runtime& runtime) -> Value { raiseAbout(runtime, ErrorId::NotANumber, operand); });
}

Value lox_check_numbers(Site* site, Value left, Value right) {
  guarded(site, [&](Runtime& runtime) { requireNumbers(runtime, left, right); });
  return kNan;
}

Value lox_equal(Site* site, Value left, Value right) {
  site->seen |= seen::kString;
  return guarded(site,
                 [&](Runtime& runtime) { return Value::boolean(equal(runtime, left, right)); });
}

FlatString* lox_flatten(Site* site, Rope* rope) {
  return guarded(site, [&](Runtime& runtime) { return flatten(runtime, rope); });
}

void lox_print(Site* site, Value value) {
  guarded(site, [&](Runtime& runtime) { print(runtime, value); });
}

List* lox_list(Site* site, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) { return makeUnfilledList(runtime, count); });
}

void lox_append(Site* site, List* list, Value item) {
  guarded(site, [&](Runtime& runtime) { append(runtime, list, item); });
}

Value lox_get_index(Site* site, Value container, Value index) {
  noteContainer(*site, container);
  return guarded(site, [&](Runtime& runtime) { return getIndex(runtime, container, index); });
}

void lox_set_index(Site* site, Value container, Value index, Value item) {
  noteContainer(*site, container);
  guarded(site, [&](Runtime& runtime) { setIndex(runtime, container, index, item); });
}

void lox_undefined_variable(Site* site, const Global* global) {
  guarded(site, [&](Runtime& runtime) { raiseUndefinedVariable(runtime, *global); });
}

Cell* lox_cell(Site* site, Value value) {
  return guarded(site, [&](Runtime& runtime) { return makeCell(runtime, value); });
}

Closure* lox_closure(Site* site, Function* function) {
  return guarded(site, [&](Runtime& runtime) { return makeClosure(runtime, function); });
}

Class* lox_class(PropertySite* site) {
  return guarded(site, [&](Runtime& runtime) { return makeClass(runtime, *site->cache.name); });
}

void lox_inherit(Site* site, Class* klass, Value superclass) {
  guarded(site, [&](Runtime& runtime) { inherit(runtime, klass, superclass); });
}

void lox_method(PropertySite* site, Class* klass, Closure* method) {
  guarded(site, [&](Runtime& runtime) { addMethod(runtime, klass, *site->cache.name, method); });
}

Value lox_get_property(PropertySite* site, Value receiver) {
  return guarded(site, [&](Runtime& runtime) {
    const Property& property = findAndKeep(runtime, *site, receiver);
    if (property.isField()) return readField(as<Instance>(receiver), property);
    return getProperty(runtime, receiver, site->cache);
  });
}

void lox_set_property(PropertySite* site, Value receiver, Value value) {
  guarded(site, [&](Runtime& runtime) {
    findAndKeep(runtime, *site, receiver);
    setProperty(runtime, receiver, site->cache, value);
  });
}

Value lox_get_super(PropertySite* site, Value receiver, Class* superclass) {
  return guarded(site, [&](Runtime& runtime) {
    return bindMethod(runtime, receiver, findSuperMethod(runtime, *site, superclass));
  });
}

Closure* lox_super_method(PropertySite* site, Class* superclass, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) {
    return checkArity(runtime, findSuperMethod(runtime, *site, superclass),
                      static_cast<std::uint32_t>(count));
  });
}

CallTarget lox_call(CallSite* site, Value* values, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) {
    noteCallee(runtime, *site, values[0], count);
    if (count > 0 && is<Native>(values[0])) noteContainer(*site, values[1]);
    return prepareCall(runtime, values, static_cast<std::uint32_t>(count));
  });
}

CallTarget lox_invoke(CallSite* site, Value* values, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) -> CallTarget {
    const Property& property = site->cache.find(runtime, values[0]);
    if (property.where == Where::Method && property.method->function->arity == count) {
      if (!site->cache.megamorphic) {
        site->shape = property.shape;
        site->method = property.method;
      }
      return {property.method, values[0]};
    }
    if (property.where == Where::Builtin)
      return {nullptr, callNative(runtime, *property.builtin, values, count)};
    if (property.isField()) {
      noteCallee(runtime, *site, readField(as<Instance>(values[0]), property), count);
      if (count > 0) noteContainer(*site, values[1]);
    }
    return prepareInvoke(runtime, site->cache, values, static_cast<std::uint32_t>(count));
  });
}

Value lox_call_native(Site* site, const Value* values, const NativeInfo* info) {
  return guarded(site, [&](Runtime& runtime) { return callNative(runtime, *info, values); });
}

void lox_interrupt(Site* site) {
  guarded(site, [](Runtime& runtime) { stopInterrupted(runtime); });
}

// The error belongs to the call that could not be made, so the trace starts in the caller.
void lox_stack_overflow(CompiledFunction* function) {
  const CallFrame* frame = static_cast<const CallFrame*>(__builtin_frame_address(0))->outer;
  recordError(function->executor->runtime, ErrorId::StackOverflow);
  function->executor->unwind(nullptr, frame);
}

} // extern "C"
} // namespace lox::jit
