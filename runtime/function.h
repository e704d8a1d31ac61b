// What every closure of one function declaration shares. It lives as long as the runtime, outside
// the heap, and a backend derives from it to keep its code alongside.
#pragma once

#include "runtime/symbols.h"
#include "runtime/types.h"

#include <cstdint>
#include <span>
#include <string_view>

namespace lox {

// Where an operation is in its source.
struct Position {
  std::uint32_t offset = 0;
  std::uint32_t length = 0;
  std::uint32_t line = 0;
};

struct Function {
  enum class Role : std::uint8_t {
    Plain,
    StaticMethod,
    TryBlock, // What is thrown while it runs becomes its result. A trace counts it as its caller.
    Library,  // A method of lists that is written in Lox. A trace leaves it out.
  };

  // What `this` can be, if it is a method.
  [[nodiscard]] Types receiverTypes() const {
    if (role == Role::StaticMethod) return types::kClass;
    return role == Role::Library ? types::kList : types::kInstance;
  }

  std::uint32_t arity = 0;
  std::uint32_t captureCount = 0;
  std::uint32_t unit = 0; // Which source it came from.
  Role role = Role::Plain;
  Position declaredAt;
  std::string_view name;           // Empty for a script. The text outlives the function.
  std::span<Symbol* const> fields; // What it assigns on `this`; sizes the instances of its class.
};

} // namespace lox
