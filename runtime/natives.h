// The functions that the runtime provides, and the methods of lists, maps and strings. Each is one
// entry in a table in library/.
#pragma once

#include "runtime/effects.h"
#include "runtime/object.h"
#include "runtime/types.h"

#include <array>
#include <initializer_list>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace lox {

class Runtime;

// One call of a native whose argument count is right. Argument 0 is the receiver of a method.
class NativeCall {
public:
  NativeCall(Runtime& runtime, const NativeInfo& info, const Value* values)
      : runtime(runtime), info_(info), values_(values) {}

  [[nodiscard]] const NativeInfo& info() const { return info_; }
  Value operator[](std::size_t at) const { return values_[at]; }
  // These raise an error that names the native and the argument.
  [[nodiscard]] double number(std::size_t at) const {
    if (!values_[at].isNumber()) reject(at, "a number");
    return values_[at].asNumber();
  }
  [[nodiscard]] Value string(std::size_t at) const;
  [[nodiscard]] unsigned char upTo(std::size_t at, unsigned char largest) const; // Whole, from 0.
  [[nodiscard]] unsigned char byte(std::size_t at) const { return upTo(at, UINT8_MAX); }
  [[nodiscard]] std::size_t count(std::size_t at) const; // It is cut down to what no heap can hold.
  // The two arguments from `at` on, as the ends of a part of something of this size.
  [[nodiscard]] std::pair<std::size_t, std::size_t> range(std::size_t at, std::size_t size) const;
  [[noreturn, gnu::cold]] void reject(std::size_t at, std::string_view wanted) const;

  Runtime& runtime;

private:
  const NativeInfo& info_;
  const Value* values_;
};

// The natives for which a backend may have code of its own. Any other runs from its declaration.
enum class Intrinsic : std::uint8_t {
  None,
  Sqrt,
  Floor,
  Ceil,
  Abs,
  Min,
  Max,
  Length,
  Substring,
  Slice, // Of a string.
  Ord,
  Chr,
  Append,
  Pop,
  Has,
  Get,
};

// Where a native puts values, for a compiler that follows them through a whole program.
enum class Passes : std::uint8_t {
  Unknown,        // Such a compiler must give up.
  Nothing,        // It keeps no argument, and any list or map that it gives is new and empty.
  LastArgumentIn, // Into the receiver, as an item.
  ItemOut,        // It gives one of the receiver's items or values.
  KeysInNewList,  // The receiver's.
  ItemsInNewList, // The receiver's items or values.
  StringsInNewList,
  LastArgumentInNewList,
  ItemOrLastArgumentOut,
};

// For each argument, the types with which a call can succeed.
class Parameters {
public:
  constexpr Parameters(std::initializer_list<Types> listed) {
    for (const Types each : listed) types_.at(size_++) = each;
  }

  static constexpr Parameters ofAnyType(std::uint32_t count) {
    Parameters any{types::kAny};
    any.types_.fill(types::kAny);
    any.size_ = count;
    return any;
  }

  [[nodiscard]] constexpr std::uint32_t size() const { return size_; }
  constexpr Types operator[](std::size_t at) const {
    return at < types_.size() ? types_[at] : types::kAny;
  }

private:
  std::array<Types, 4> types_{};
  std::uint32_t size_ = 0;
};

struct NativeInfo {
  using Run = Value (*)(const NativeCall&);

  // No part may be left out, so that no native is taken for pure by accident.
  constexpr NativeInfo(std::string_view name, Parameters parameters, Types result, Effects effects,
                       Run run, Intrinsic intrinsic = Intrinsic::None)
      : name(name), parameters(parameters), result(result), effects(effects), run(run),
        intrinsic(intrinsic) {
    const bool givesObject = result.overlaps(types::kObject.without(types::kHeapString));
    const bool changesNoValue =
        effects.written == 0 || effects.written == Effects::bitOf(Area::Outside);
    if (!givesObject && changesNoValue) passes = Passes::Nothing;
  }

  // For a native that gives an object or changes one. Of any other it goes without saying.
  [[nodiscard]] constexpr NativeInfo passing(Passes what) const {
    NativeInfo declared = *this;
    declared.passes = what;
    return declared;
  }

  // For a method of lists that calls back into Lox, which no C++ does. `run` only checks the
  // arguments, and the call then goes on into this method, which the backend compiles.
  [[nodiscard]] constexpr NativeInfo writtenAs(std::string_view method) const {
    NativeInfo declared = *this;
    declared.body = method;
    return declared;
  }

  // For a name that means `other` when it is given at least as many arguments as that takes.
  [[nodiscard]] constexpr NativeInfo orElse(const NativeInfo& other) const {
    NativeInfo declared = *this;
    declared.overload = &other;
    return declared;
  }

  [[nodiscard]] constexpr std::uint32_t arity() const { return parameters.size(); }
  [[nodiscard]] constexpr const NativeInfo& taking(std::size_t count) const {
    return overload != nullptr && count >= overload->arity() ? *overload : *this;
  }

  std::string_view name;
  Parameters parameters;
  Types result; // Empty if it never returns.
  Effects effects;
  Run run;
  Intrinsic intrinsic;
  Passes passes = Passes::Unknown;
  std::string_view body;
  const NativeInfo* overload = nullptr;
  // Of a pure function of numbers: that function, which compiled code calls with no boxing.
  double (*ofOneNumber)(double) = nullptr;
  double (*ofTwoNumbers)(double, double) = nullptr;
};

std::span<const NativeInfo> globalNatives();
std::span<const NativeInfo> listMethods();
std::span<const NativeInfo> mapMethods();
std::span<const NativeInfo> stringMethods();

// Every native of the library, overloads too, always in the same order.
std::vector<const NativeInfo*> allNatives();

// Empty unless `kind` is List or Map.
std::span<const NativeInfo> methodsOf(Kind kind);
// These two give null if there is none.
const NativeInfo* builtinMethod(Kind kind, std::string_view name);
const NativeInfo* stringMethodOf(const Symbol& name);

Native* makeNative(Runtime& runtime, const NativeInfo& info);
// Makes it a global of every file. `info` lasts as long as the runtime.
void defineNative(Runtime& runtime, const NativeInfo& info);
void defineNatives(Runtime& runtime); // Those of the library.

// `values` is the receiver or callee, then the right number of arguments. The caller keeps them
// alive. Never inlined, because the VM's handlers can have nothing on the native stack.
[[gnu::noinline]] Value callNative(Runtime& runtime, const NativeInfo& info, const Value* values);

} // namespace lox
