#include "runtime/exceptions.h"

#include "runtime/operations.h"
#include "runtime/printing.h"

#include <utility>

namespace lox {
namespace {

Class* errorClassOf(Runtime& runtime) {
  if (runtime.errorClass == nullptr) {
    runtime.errorClass = makeClass(runtime, runtime.symbols[kErrorClassName]);
    runtime.heap.pin(runtime.errorClass);
  }
  return runtime.errorClass;
}

// A program may have a class of the same name and no methods, and the two then share their shapes.
bool isCaughtError(Runtime& runtime, Value value) {
  if (!is<Instance>(value) || runtime.errorClass == nullptr) return false;
  auto* instance = as<Instance>(value);
  return classOf(instance, *runtime.shapes[instance->shape].info) == runtime.errorClass;
}

PropertyCache cacheFor(Runtime& runtime, std::string_view field, Access access) {
  PropertyCache cache;
  cache.name = &runtime.symbols[field];
  cache.access = access;
  return cache;
}

} // namespace

Value takeError(Runtime& runtime) {
  const Outcome outcome = std::exchange(runtime.outcome, {});
  const Value message = makeString(runtime, outcome.message);
  const Value line = Value::number(outcome.trace.origin().value_or(Position()).line);
  const Value error = Value::object(makeInstance(runtime, errorClassOf(runtime)));
  for (const auto& [field, value] :
       {std::pair(kErrorMessageField, message), {kErrorLineField, line}}) {
    PropertyCache cache = cacheFor(runtime, field, Access::Set);
    setProperty(runtime, error, cache, value);
  }
  return error;
}

void raiseUncaught(Runtime& runtime, Value thrown) {
  if (isCaughtError(runtime, thrown)) {
    PropertyCache cache = cacheFor(runtime, kErrorMessageField, Access::Get);
    thrown = getProperty(runtime, thrown, cache);
  }
  raise(runtime, ErrorId::Uncaught, {toString(runtime, thrown)}, "nothing catches this");
}

} // namespace lox
