// The values that may turn up in some place, in any run of the program.
#pragma once

#include "backends/llvm/inference/interval.h"
#include "runtime/object.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>
#include <map>
#include <set>
#include <span>
#include <tuple>
#include <vector>

namespace lox::jit {

struct DeclaredClass;
struct Routine;
struct Step;

// Stands for every object, other than a string, that one place in the source makes.
struct Origin {
  Kind kind;
  Routine* routine = nullptr;         // Of a closure, or of the method that is bound.
  const NativeInfo* native = nullptr; // Of a native, or of the one that is bound to `receiver`.
  const Origin* receiver = nullptr;
  DeclaredClass* klass = nullptr; // Of a class or an instance.
  const Step* step = nullptr;     // What makes a list, a map or a cell.
  std::uint32_t number = 0;       // In the order in which they were met.
};

using Origins = std::span<const Origin* const>; // By number. Equal sets have one address.

struct Possible {
  Types types;      // Empty if nothing ever gets there.
  Interval numbers; // If `types` has them, and otherwise as Interval().
  Origins origins;

  static Possible ofNumbers(Interval numbers) { return {types::kNumber, numbers}; }

  [[nodiscard]] bool isEmpty() const { return types.isEmpty(); }
  [[nodiscard]] bool mayBe(Types some) const { return types.overlaps(some); }
  // The one origin of all the objects but strings, or null.
  [[nodiscard]] const Origin* onlyOrigin() const {
    return origins.size() == 1 ? origins[0] : nullptr;
  }
  [[nodiscard]] std::optional<Value> onlyValue() const {
    if (types == types::kNil) return Value::nil();
    const auto number = types == types::kNumber ? numbers.only() : std::nullopt;
    return number ? std::optional(Value::number(*number)) : std::nullopt;
  }
  // Its values that are of these types, and those that are not. None of the types has origins.
  [[nodiscard]] Possible within(Types some) const;
  [[nodiscard]] Possible without(Types some) const;

  bool operator==(const Possible& other) const {
    return types == other.types && numbers == other.numbers &&
           origins.data() == other.origins.data();
  }
};

// Owns every Origin, and every set of them.
class Universe {
public:
  // An object from the origin that is like `wanted` in all but its number.
  Possible objectFrom(const Origin& wanted);
  Possible objectsFrom(std::vector<const Origin*> origins); // They are in order.
  Possible join(const Possible& a, const Possible& b);
  // The same, in such a way that a place can grow only a few times.
  Possible widen(const Possible& before, const Possible& more);

  std::size_t work = 0; // A measure of the time spent, to which its users add.

private:
  using Key = std::tuple<Kind, const void*, const void*, const void*, const void*, const void*>;

  Origins intern(std::vector<const Origin*> origins);

  std::deque<Origin> origins_;
  std::map<Key, Possible> known_;
  std::set<std::vector<const Origin*>> sets_;
  llvm::DenseMap<std::pair<const void*, const void*>, Origins> unions_;
};

} // namespace lox::jit
