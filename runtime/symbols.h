// Names of globals, properties and classes. Each text has one Symbol, so names compare by address.
#pragma once

#include "runtime/value.h"

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace lox {

class Arena;
struct Symbol;

// The cell of a global variable. Code binds to it when compiled; it is undefined until defined.
struct Global {
  Value value = Value::undefined();
  const Symbol* name = nullptr;
};

struct Symbol {
  std::string_view text;
  std::uint32_t id = 0;
  std::uint32_t hash = 0;
  std::uint32_t sharedCacheRow = 0; // See SharedCache.
  // Set by a backend that sees to it that every field of this name holds a number.
  bool fieldsAreNumbers = false;
  Global global;                      // The global of this name.
  Value literal = Value::undefined(); // The string literal of this text; see intern in strings.h.
};

class Symbols {
public:
  explicit Symbols(Arena& arena) : arena_(arena) {}

  Symbol& operator[](std::string_view text);
  [[nodiscard]] std::span<Symbol* const> all() const { return all_; }

private:
  void grow();

  Arena& arena_;
  std::vector<Symbol*> all_;
  std::vector<Symbol*> table_; // Open addressing, at most half full.
};

} // namespace lox
