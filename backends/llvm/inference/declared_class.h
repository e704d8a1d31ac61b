// A class declaration, and what is worked out about its instances.
#pragma once

#include "backends/llvm/ir/program.h"

#include <llvm/ADT/MapVector.h>

#include <bitset>
#include <optional>

namespace lox::jit {

struct DeclaredClass {
  using FieldSet = std::bitset<64>; // By place in `fields`.

  const Symbol* name = nullptr;
  llvm::MapVector<const Symbol*, Routine*> methods; // Its own.
  const Step* last = nullptr;                       // The step that finishes the declaration.
  bool isGlobal = false;
  bool inherits = false;

  // A class is static if it is global, and so is declared once, and its superclass is one static
  // class. Each of its methods is then one closure.
  bool isStatic = false;
  const DeclaredClass* superclass = nullptr; // Of a static class.

  // A static class is fixed if its instances can have a FixedLayout.
  ShapeId shape = 0;
  std::vector<const Symbol*> fields;
  FieldSet alwaysSet; // Those that are assigned before anything can read them.

  [[nodiscard]] bool isFixed() const { return shape != 0; }
  // Of a static class, inherited or not. Null if it has none.
  [[nodiscard]] Routine* findMethod(const Symbol* method) const {
    for (const DeclaredClass* klass = this; klass != nullptr; klass = klass->superclass)
      if (Routine* routine = klass->methods.lookup(method)) return routine;
    return nullptr;
  }
  [[nodiscard]] std::optional<std::size_t> placeOf(const Symbol* field) const {
    const auto found = std::ranges::find(fields, field);
    return found != fields.end() ? std::optional(found - fields.begin()) : std::nullopt;
  }
};

} // namespace lox::jit
