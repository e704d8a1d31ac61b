// Calling natives. The natives themselves are in library.cpp.
#include "runtime/natives.h"

#include "runtime/errors.h"
#include "runtime/printing.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"
#include "runtime/verification.h"

namespace lox {
namespace {

// Compilers rely on the types that a native declares.
[[gnu::cold]] void checkDeclaration(Runtime& runtime, const NativeInfo& info, const Value* values,
                                    Value result) {
  bool holds = typeOf(result).isWithin(info.result);
  for (std::size_t at = 0; at < info.arity(); ++at)
    holds = holds && typeOf(values[at + 1]).isWithin(info.parameters[at]);
  if (!holds)
    failVerification(runtime, info.name, "it took or gave a type that it does not declare");
}

} // namespace

Value NativeCall::string(std::size_t at) const {
  if (!isString(values_[at])) reject(at, "a string");
  return values_[at];
}

unsigned char NativeCall::byte(std::size_t at) const {
  constexpr double kLargest = 255;
  const double value = values_[at].isNumber() ? values_[at].asNumber() : -1;
  if (!(value >= 0 && value <= kLargest) || static_cast<int>(value) != value)
    reject(at, "a whole number from 0 to 255");
  return static_cast<unsigned char>(value);
}

void NativeCall::reject(std::size_t at, std::string_view wanted) const {
  const Value value = values_[at];
  raise(runtime, ErrorId::WrongArgument, {std::to_string(at), info_.name, wanted},
        "the argument is " +
            (value.isNumber() ? quoted(runtime, value) : describeType(runtime, value)));
}

Native* makeNative(Runtime& runtime, const NativeInfo& info) {
  auto* native = runtime.heap.make<Native>();
  native->info = &info;
  return native;
}

void defineNatives(Runtime& runtime) {
  for (const NativeInfo& info : globalNatives())
    if (!runtime.options.clox || info.name == "clock")
      runtime.symbols[info.name].global.value = Value::object(makeNative(runtime, info));
}

Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values, std::size_t count) {
  if (count != info.arity() && !runtime.options.clox) raiseWrongArity(runtime, info.arity(), count);
  return callNative(runtime, info, values);
}

Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values) {
  const Value result = info.run(NativeCall(runtime, info, values));
  if (runtime.options.verify) [[unlikely]]
    checkDeclaration(runtime, info, values, result);
  return result;
}

} // namespace lox
