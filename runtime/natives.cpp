// Calling natives. The natives themselves are in library/.
#include "runtime/natives.h"

#include "runtime/errors.h"
#include "runtime/list.h"
#include "runtime/printing.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"
#include "runtime/verification.h"

#include <algorithm>
#include <cmath>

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

unsigned char NativeCall::upTo(std::size_t at, unsigned char largest) const {
  const double value = values_[at].isNumber() ? values_[at].asNumber() : -1;
  if (!(value >= 0 && value <= largest) || static_cast<int>(value) != value)
    reject(at, "a whole number from 0 to " + std::to_string(largest));
  return static_cast<unsigned char>(value);
}

std::size_t NativeCall::count(std::size_t at) const {
  constexpr double kTooMany = 0x1p48;
  const double value = values_[at].isNumber() ? values_[at].asNumber() : -1;
  if (!std::isfinite(value) || value < 0 || std::floor(value) != value)
    reject(at, "a whole number that is not negative");
  return static_cast<std::size_t>(std::min(value, kTooMany));
}

std::pair<std::size_t, std::size_t> NativeCall::range(std::size_t at, std::size_t size) const {
  const std::size_t from = checkIndex(runtime, values_[at], size + 1);
  const std::size_t to = checkIndex(runtime, values_[at + 1], size + 1);
  if (to < from) raise(runtime, ErrorId::IndexOutOfRange, {}, "the end is before the start");
  return {from, to};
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

std::vector<const NativeInfo*> allNatives() {
  std::vector<const NativeInfo*> all;
  for (const auto table : {globalNatives(), listMethods(), mapMethods(), stringMethods()})
    for (const NativeInfo& first : table)
      for (const NativeInfo* native = &first; native != nullptr; native = native->overload)
        all.push_back(native);
  return all;
}

std::span<const NativeInfo> methodsOf(Kind kind) {
  if (kind == Kind::List) return listMethods();
  if (kind == Kind::Map) return mapMethods();
  return {};
}

const NativeInfo* builtinMethod(Kind kind, std::string_view name) {
  const std::span<const NativeInfo> methods = methodsOf(kind);
  const auto found = std::ranges::find(methods, name, &NativeInfo::name);
  return found != methods.end() ? &*found : nullptr;
}

const NativeInfo* stringMethodOf(const Symbol& name) {
  return name.stringMethod != 0 ? &stringMethods()[name.stringMethod - 1] : nullptr;
}

void defineNative(Runtime& runtime, const NativeInfo& info) {
  Native* native = makeNative(runtime, info);
  runtime.heap.pin(native);
  runtime.symbols.defineNative(info.name, Value::object(native));
}

void defineNatives(Runtime& runtime) {
  for (const NativeInfo& info : globalNatives())
    if (!runtime.options.clox || info.name == "clock") defineNative(runtime, info);
  if (runtime.options.clox) return;
  std::uint8_t count = 0;
  for (const NativeInfo& method : stringMethods())
    runtime.symbols[method.name].stringMethod = ++count;
}

Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values) {
  const Value result = info.run(NativeCall(runtime, info, values));
  if (runtime.options.verify) [[unlikely]]
    checkDeclaration(runtime, info, values, result);
  return result;
}

} // namespace lox
