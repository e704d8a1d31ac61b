// What the optimiser knows at one point of the code that it is writing.
//
// Everything in a State holds on every path to that point, and every Ir in it is defined there.
#pragma once

#include "backends/llvm/optimiser/low/builder.h"
#include "backends/llvm/optimiser/state/range.h"

#include <llvm/ADT/DenseMap.h>
#include <llvm/ADT/SmallVector.h>

#include <map>
#include <memory>
#include <vector>

namespace lox::jit {

// A Lox value, in whichever form it is cheapest to have.
struct Val {
  enum class Form : std::uint8_t {
    None,    // Dead.
    Boxed,   // An i64.
    Number,  // A double.
    Whole,   // An i64 within ranges::kExact. It stands for the equal double, and 0 is never -0.
    Boolean, // An i1.
    Virtual, // An object that has not been allocated.
  };

  Form form = Form::None;
  Ir ir = nullptr;
  std::uint32_t object = 0;

  static Val boxed(Ir ir) { return {Form::Boxed, ir}; }
  static Val number(Ir ir) { return {Form::Number, ir}; }
  static Val boolean(Ir ir) { return {Form::Boolean, ir}; }

  [[nodiscard]] bool isNone() const { return form == Form::None; }
  [[nodiscard]] bool isWhole() const { return form == Form::Whole; }
  [[nodiscard]] bool isVirtual() const { return form == Form::Virtual; }
  bool operator==(const Val&) const = default;
};

using Vals = llvm::SmallVector<Val, 6>;

struct Fact {
  Types types = types::kAny;
  Contents contents = Contents::NotAList; // Of a list, if known. Numbers lasts until a Write.
  ShapeId shape = 0;                      // Never a string's. An instance's lasts until a Write.
  Routine* routine = nullptr;             // Of a closure.
  const NativeInfo* native = nullptr;     // Of a native.
  Proof proof = nullptr;                  // For loads that rely on any of this.
  bool isForEver = false; // Whether the whole program shows that no Write changes these.

  static Fact ofTypes(Types types);
  static Fact ofShape(ShapeId shape) {
    return {.types = infoOf(kindOf(shape)).type, .shape = shape};
  }
  static Fact ofKind(Kind kind) { return ofShape(shapeOf(kind)); }
  static Fact ofClosure(Routine* routine) {
    return {.types = types::kClosure, .shape = shapeOf(Kind::Closure), .routine = routine};
  }
  static Fact ofList(Contents contents) { return {types::kList, contents, shapeOf(Kind::List)}; }

  [[nodiscard]] bool is(Types some) const { return types.isWithin(some); }
  [[nodiscard]] bool mayBe(Types some) const { return types.overlaps(some); }
  [[nodiscard]] bool hasInstanceShape() const { return Instance::matches(shape); }
  // The part that no Write can change.
  [[nodiscard]] Fact lasting() const;
  // What holds on both of two paths, with this one's proof.
  [[nodiscard]] Fact meet(const Fact& other) const;
  bool operator==(const Fact&) const = default;
};

// Names one step of one inlined call, the same in every pass.
using Point = std::uint32_t;

// An object that nothing but this code can reach. Its words are values of the optimiser, and it is
// allocated only if it escapes. Such objects form no cycle, except that a closure may capture
// itself.
struct VirtualObject {
  Fact fact;
  std::uint32_t bytes = 0;
  // After the header. A closure's first is its Function, and a list's are its items.
  llvm::SmallVector<Val, 4> words;
  Point origin = 0;
  const Site* site = nullptr; // Where to report a failure to allocate it.
  Ir siteAddress = nullptr;
  Ir allocated = nullptr; // Once it has escaped.

  [[nodiscard]] bool isList() const { return fact.shape == shapeOf(Kind::List); }
  [[nodiscard]] bool hasLayoutOf(const VirtualObject& other) const {
    return fact == other.fact && words.size() == other.words.size();
  }
};

// Something in memory whose value is at hand.
struct Location {
  Alias alias;
  Ir base = nullptr; // The object, if any.
  Ir key = nullptr;  // Which of its words: an offset, an index or a map's key.

  bool operator==(const Location&) const = default;
};

struct Checkpoint;

struct State {
  llvm::BasicBlock* block = nullptr; // Has no terminator yet.
  std::vector<Val> slots;            // Of the function, then of each call inlined into it.
  std::map<std::uint32_t, VirtualObject> objects;
  // What guards and branches have added to that which is known of a value from its definition.
  llvm::DenseMap<Ir, Fact> facts;
  llvm::DenseMap<Ir, Range> ranges;
  llvm::DenseMap<Ir, Ir> twins; // For a double or a boxed number, the equal Whole.
  std::vector<std::pair<Location, Val>> memory;
  std::uint32_t lastCall = 0; // Changes at each call of unknown code.
  // Nothing that a program could notice has happened since, so a failed guard may go back to it.
  std::shared_ptr<Checkpoint> checkpoint;

  [[nodiscard]] const Val* recall(const Location& location) const;
};

} // namespace lox::jit
