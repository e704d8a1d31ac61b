// The functions that the runtime provides, and the methods of lists and maps.
#pragma once

#include "runtime/object.h"

#include <span>
#include <string_view>

namespace lox {

class Runtime;

// One call of a native whose argument count is right. Argument 0 is the receiver of a method.
class NativeCall {
public:
  NativeCall(Runtime& runtime, const NativeInfo& info, const Value* values)
      : runtime(runtime), info_(info), values_(values) {}

  Value operator[](std::size_t at) const { return values_[at]; }
  // These raise an error that names the native and the argument.
  [[nodiscard]] double number(std::size_t at) const {
    if (!values_[at].isNumber()) reject(at, "a number");
    return values_[at].asNumber();
  }
  [[nodiscard]] Value string(std::size_t at) const;
  [[nodiscard]] unsigned char byte(std::size_t at) const;
  [[noreturn, gnu::cold]] void reject(std::size_t at, std::string_view wanted) const;

  Runtime& runtime;

private:
  const NativeInfo& info_;
  const Value* values_;
};

struct NativeInfo {
  std::string_view name;
  std::uint32_t arity;
  Value (*run)(const NativeCall&);
};

std::span<const NativeInfo> globalNatives();
// Empty unless `kind` is List or Map.
std::span<const NativeInfo> methodsOf(Kind kind);

Native* makeNative(Runtime& runtime, const NativeInfo& info);
void defineNatives(Runtime& runtime);

// `values` is the receiver or callee, then the `count` arguments. The caller keeps them alive.
Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values, std::size_t count);
// The same, for a count that is known to be right. Never inlined, because the VM's handlers can
// have nothing on the native stack.
[[gnu::noinline]] Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values);

} // namespace lox
