#include "backends/llvm/support/entries.h"

#include "backends/llvm/support/executor.h"
#include "backends/llvm/support/feedback.h"
#include "runtime/iteration.h"
#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/natives.h"
#include "runtime/printing.h"
#include "runtime/verification.h"

#include <limits>

namespace lox::jit {
namespace {

using Where = Property::Where;

constexpr Value kNan = Value::number(std::numeric_limits<double>::quiet_NaN());

template <class Result>
constexpr std::size_t kWordsIn = (sizeof(Result[1]) + kWordBytes - 1) / kWordBytes;
template <>
constexpr std::size_t kWordsIn<void> = 0;

void requireNumbers(Runtime& runtime, Value left, Value right) {
  if (!left.isNumber() || !right.isNumber())
    raiseOperands(runtime, ErrorId::NotNumbers, left, right);
}

void noteAskedClass(PropertySite& site, const Class* klass) {
  if (site.askedClass != nullptr && site.askedClass != klass->info) site.seen |= seen::kOther;
  site.askedClass = klass->info;
}

const Property& findAndKeep(Runtime& runtime, PropertySite& site, Value receiver) {
  const Property& property = site.cache.find(runtime, receiver);
  if (isString(receiver)) site.seen |= seen::kStringReceiver;
  if (is<Class>(receiver)) {
    site.seen |= seen::kClassReceiver;
    noteAskedClass(site, as<Class>(receiver));
  }
  if (property.where == Where::SharedMethod) site.seen |= seen::kSharedMethod;
  if (property.isInline() && site.cache.access != Access::Invoke) {
    site.shape = property.shape;
    site.next = property.shapeAfterStore();
    site.offset = property.offset;
  }
  return property;
}

Closure* findSuperMethod(Runtime& runtime, PropertySite& site, Class* superclass) {
  const Method& method = superMethod(runtime, superclass, *site.cache.name);
  noteAskedClass(site, superclass);
  site.offset = sizeof(Array) + method.index * sizeof(Value);
  return closureOf(superclass, method);
}

} // namespace

const char* nameOf(Entry entry) {
  static constexpr std::array kNames{
#define X(id, name, ...) #name,
      LOXC_ENTRIES(X)
#undef X
  };
  return kNames[static_cast<std::size_t>(entry)];
}

const void* codeOf(Entry entry) {
  static const std::array kCode{
#define X(id, name, ...) reinterpret_cast<const void*>(&(name)),
      LOXC_ENTRIES(X)
#undef X
  };
  return kCode[static_cast<std::size_t>(entry)];
}

Effects effectsOf(Entry entry) {
  using namespace effects;
  static constexpr std::array kEffects{
#define as(operation) infoOf(Operation::operation).effects // NOLINT(readability-identifier-naming)
#define X(id, name, result, parameters, declared) declared,
      LOXC_ENTRIES(X)
#undef X
#undef as
  };
  return kEffects[static_cast<std::size_t>(entry)];
}

std::size_t resultWordsOf(Entry entry) {
  static constexpr std::array kWords{
#define X(id, name, result, ...) kWordsIn<result>,
      LOXC_ENTRIES(X)
#undef X
  };
  return kWords[static_cast<std::size_t>(entry)];
}

extern "C" {

Value lox_add(Site* site, Value left, Value right) {
  noteSum(*site, left, right);
  return guarded(site, [&](Runtime& runtime) { return add(runtime, left, right); });
}

Value lox_join(Site* site, Value left, Value right) {
  return guarded(site, [&](Runtime& runtime) { return add(runtime, left, right); });
}

Value lox_remainder(Site* site, Value left, Value right) {
  guarded(site, [&](Runtime& runtime) { requireNumbers(runtime, left, right); });
  noteRemainder(*site, left.asNumber(), right.asNumber());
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
  site->seen |= seen::kHeapString;
  if (is<Slice>(left) && quickEqual(left, right) == Likeness::Equal)
    site->seen |= seen::kSharedBytes;
  return guarded(site,
                 [&](Runtime& runtime) { return Value::boolean(equal(runtime, left, right)); });
}

Value lox_order(Site* site, Value left, Value right) {
  if (!left.isNumber()) site->seen |= seen::kString;
  return guarded(site,
                 [&](Runtime& runtime) { return Value::number(orderOf(runtime, left, right)); });
}

char* lox_flatten(Site* site, Rope* rope) {
  return guarded(site, [&](Runtime& runtime) { return flattenRope(runtime, rope); });
}

void lox_print(Site* site, Value value) {
  guarded(site, [&](Runtime& runtime) { print(runtime, value); });
}

List* lox_list(ListSite* site, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) {
    List* list = makeEmptyList(runtime, site->capacityFor(count));
    list->size = static_cast<std::uint32_t>(count);
    noteList(runtime, *site, list);
    return list;
  });
}

void lox_grow(Site* site, List* list) {
  guarded(site, [&](Runtime& runtime) { growList(runtime, list); });
}

Value lox_get_index(Site* site, Value container, Value index) {
  noteContainer(*site, container);
  return guarded(site, [&](Runtime& runtime) { return getIndex(runtime, container, index); });
}

void lox_set_index(Site* site, Value container, Value index, Value item) {
  noteContainer(*site, container);
  guarded(site, [&](Runtime& runtime) { setIndex(runtime, container, index, item); });
  noteContainer(*site, container); // A list may have become mixed.
}

Value lox_stamp(Site* site, Value sequence) {
  noteContainer(*site, sequence);
  return guarded(site, [&](Runtime& runtime) { return Value::number(stampOf(runtime, sequence)); });
}

Value lox_seek(Site* site, Value sequence, Value stamp, Value at) {
  noteContainer(*site, sequence);
  return guarded(site, [&](Runtime& runtime) {
    return Value::number(seek(runtime, sequence, countIn(stamp), countIn(at)));
  });
}

Value lox_extent(Site* site, Value sequence) {
  noteContainer(*site, sequence);
  return Value::number(extentOf(sequence));
}

Value lox_element(Site* site, Value sequence, Value at) {
  noteContainer(*site, sequence);
  return guarded(site, [&](Runtime& runtime) { return elementAt(runtime, sequence, countIn(at)); });
}

Value* lox_map_find(Site* site, Map* map, Value key) {
  return guarded(site, [&](Runtime& runtime) { return mapFind(runtime, map, key); });
}

Value* lox_map_set(Site* site, Map* map, Value key, Value value) {
  return guarded(site, [&](Runtime& runtime) { return mapSet(runtime, map, key, value); });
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

void lox_complete_class(Site* site, Class* klass, const FixedLayout* layout) {
  guarded(site, [&](Runtime& runtime) { runtime.classes.complete(klass, layout); });
}

Value lox_get_property(PropertySite* site, Value receiver) {
  return guarded(site, [&](Runtime& runtime) {
    site->seen |=
        findAndKeep(runtime, *site, receiver).isField() ? seen::kFieldCallee : seen::kMethod;
    return getProperty(runtime, receiver, site->cache);
  });
}

void lox_set_property(PropertySite* site, Value receiver, Value value) {
  guarded(site, [&](Runtime& runtime) {
    findAndKeep(runtime, *site, receiver);
    site->function->executor->numberFields.noteStore(*site->cache.name, value);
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
    const CallTarget target = prepareCall(runtime, values, static_cast<std::uint32_t>(count));
    if (target.closure == nullptr && target.value.isShortString()) site->seen |= seen::kShortResult;
    return target;
  });
}

CallTarget lox_invoke(CallSite* site, Value* values, std::size_t count) {
  return guarded(site, [&](Runtime& runtime) -> CallTarget {
    const Property& property = findAndKeep(runtime, *site, values[0]);
    if (property.isMethod() && property.function()->arity == count) {
      if (property.where == Where::Method && property.shape != 0) {
        site->shape = property.shape;
        site->method = property.method;
      }
      return {property.closureFor(values[0]), values[0]};
    }
    if (property.where == Where::Builtin) {
      noteContainer(*site, values[0]);
      const CallTarget target =
          prepareNative(runtime, *property.builtin, values, static_cast<std::uint32_t>(count));
      noteContainer(*site, values[0]);
      if (target.value.isShortString()) site->seen |= seen::kShortResult;
      return target;
    }
    if (property.isField()) {
      site->seen |= seen::kFieldCallee;
      noteCallee(runtime, *site, readField(as<Instance>(values[0]), property), count);
      if (count > 0) noteContainer(*site, values[1]);
    }
    return prepareInvoke(runtime, site->cache, values, static_cast<std::uint32_t>(count));
  });
}

Value lox_call_native(Site* site, const Value* values, const NativeInfo* info) {
  return guarded(site, [&](Runtime& runtime) { return callNative(runtime, *info, values); });
}

void lox_check_inferred(Site* site, Value value, std::size_t types, Value low, Value high) {
  const auto isWhole = [](double number) {
    return Value::number(std::trunc(number) + 0).is(Value::number(number));
  };
  const bool isOfTypes =
      !value.isUndefined() && typeOf(value).isWithin(Types{static_cast<std::uint16_t>(types)});
  const bool isInRange =
      !value.isNumber() || !low.isNumber() ||
      (value.asNumber() >= low.asNumber() && value.asNumber() <= high.asNumber());
  const bool isAsWhole =
      !value.isNumber() || (types & kInferredWhole) == 0 || isWhole(value.asNumber());
  if (!isOfTypes || !isInRange || !isAsWhole) lox_refute(site);
}

void lox_refute(Site* site) {
  failVerification(site->function->executor->runtime,
                   "what was inferred of line " + std::to_string(site->position.line),
                   "the program has done otherwise");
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
