// What the translator knows at one point of the code that it is writing.
#pragma once

#include "backends/llvm/optimiser/low_builder.h"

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
  [[nodiscard]] bool isVirtual() const { return form == Form::Virtual; }
  bool operator==(const Val&) const = default;
};

struct Fact {
  enum class Type : std::uint8_t {
    Unknown,
    Number,
    Simple, // Nil or a boolean.
    ShortString,
    String,
    Object, // Of any kind, strings too.
  };

  Type type = Type::Unknown;
  ShapeId shape = 0;                  // That of an instance lasts only until code can add a field.
  Routine* routine = nullptr;         // Of a closure.
  const NativeInfo* native = nullptr; // Of a native.

  static Fact ofShape(ShapeId shape) { return {.type = Type::Object, .shape = shape}; }
  static Fact ofClosure(Routine* routine) {
    return {Type::Object, shapeOf(Kind::Closure), routine};
  }

  [[nodiscard]] bool isNumber() const { return type == Type::Number; }
  [[nodiscard]] bool isString() const { return type == Type::String || type == Type::ShortString; }
  [[nodiscard]] bool hasInstanceShape() const { return Instance::matches(shape); }
  [[nodiscard]] bool mayBeObject() const { return type == Type::Unknown || type >= Type::String; }
  // What holds on both of two paths.
  [[nodiscard]] Fact meet(const Fact& other) const;
  bool operator==(const Fact&) const = default;
};

// Names one step of one inlined call, the same in every pass.
using Point = std::uint32_t;

// An instance, cell, closure or bound method that nothing but this code can reach. Its words are
// values of the translator, and it is allocated only if it escapes. Such objects form no cycle,
// except that a closure may capture itself.
struct VirtualObject {
  Fact fact;
  std::uint32_t bytes = 0;
  llvm::SmallVector<Val, 4> words; // After the header. A closure's first is its Function.
  Point origin = 0;
  const Site* site = nullptr; // Where to report a failure to allocate it.
  Ir siteAddress = nullptr;
  Ir allocated = nullptr; // Once it has escaped.
};

// A word of memory whose value is at hand.
struct Location {
  Ir base = nullptr; // Null for a global.
  // Stores change only words of their own family: one global, the fields of one name, all cells.
  // Words that never change have none.
  const void* family = nullptr;
  std::int64_t offset = 0;

  bool operator==(const Location&) const = default;
};

struct Checkpoint;

struct State {
  llvm::BasicBlock* block = nullptr; // Has no terminator yet.
  std::vector<Val> slots;            // Of the function, then of each call inlined into it.
  std::map<std::uint32_t, VirtualObject> objects;
  llvm::DenseMap<Ir, Fact> facts; // About boxed values.
  std::vector<std::pair<Location, Val>> memory;
  std::uint32_t lastCall = 0; // Changes at each call of unknown code.
  // Nothing that a program could notice has happened since, so a failed guard may go back to it.
  std::shared_ptr<Checkpoint> checkpoint;

  [[nodiscard]] const Val* recall(const Location& location) const;
};

} // namespace lox::jit
