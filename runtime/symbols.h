// Names of globals, properties and classes. Each text has one Symbol, so names compare by address.
//
// A name may have a qualifier, up to a colon, which no program can spell. `shapes:area` is a global
// of an imported file, and `static:make` a static method. Every file begins with the natives, so a
// qualified global is the native of its plain name until it is defined.
#pragma once

#include "runtime/value.h"

#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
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
  std::uint8_t stringMethod = 0;      // One more than its place among those, or 0 if it names none.
  Symbol* asStatic = nullptr;         // See Symbols::staticName.
  Global global;                      // The global of this name.
  Value literal = Value::undefined(); // The string literal of this text; see intern in strings.h.
};

// The name as the program spells it, and what comes before that.
constexpr std::string_view unqualified(std::string_view name) {
  return name.substr(name.rfind(':') + 1);
}
constexpr std::string_view qualifierOf(std::string_view name) {
  return name.substr(0, name.rfind(':') + 1);
}

class Symbols {
public:
  static constexpr std::string_view kStaticQualifier = "static:";

  explicit Symbols(Arena& arena) : arena_(arena) {}

  Symbol& operator[](std::string_view text);
  [[nodiscard]] std::span<Symbol* const> all() const { return all_; }
  // That under which a class keeps its static method of this name.
  Symbol& staticName(Symbol& name);
  // The caller keeps `native` alive for as long as the runtime.
  void defineNative(std::string_view name, Value native);
  [[nodiscard]] std::span<const std::pair<std::string_view, Value>> natives() const {
    return natives_;
  }

private:
  void grow();

  Arena& arena_;
  std::vector<Symbol*> all_;
  std::vector<std::pair<std::string_view, Value>> natives_;
  std::vector<Symbol*> table_; // Open addressing, at most half full.
};

} // namespace lox
