// Every place outside a frame that a value can be in, and the functions that depend on each.
//
// A place only grows, and can grow only a few times. When one does, each function that has read it
// is run again. So once none is waiting, the last run of each has seen all that it ever can.
#pragma once

#include "backends/llvm/inference/inference.h"

#include <llvm/ADT/SetVector.h>

#include <compare>
#include <deque>

namespace lox::jit {

class World {
public:
  struct Place {
    Possible value;
    int growths = 0;
    llvm::SmallSetVector<Routine*, 2> readers;
  };
  using Run = void (*)(World&, Routine&);

  World(Program& program, Inference& inference, Run run);

  // Runs the script and all that it leads to. Returns false if it has had to give up.
  bool settle();
  void giveUp() { budget_ = 0; }
  [[nodiscard]] bool hasGivenUp() const { return universe.work >= budget_; }

  Place& global(const Global& global) { return places_[{Role::Global, &global}]; }
  Place& result(const Routine& routine) { return places_[{Role::Result, &routine}]; }
  Place& parameter(const Routine& routine, std::size_t at) {
    return places_[{Role::Parameter, &routine, at}];
  }
  Place& capture(const Routine& routine, std::size_t at) {
    return places_[{Role::Capture, &routine, at}];
  }
  Place& superclass(const DeclaredClass& klass) { return places_[{Role::Superclass, &klass}]; }
  Place& field(const DeclaredClass& klass, const Symbol& name);
  Place& items(const Origin& holder); // Of a list or a cell, or a map's values.
  Place& keys(const Origin& map) { return places_[{Role::Keys, &map}]; }
  Place& thrown() { return places_[{Role::Thrown}]; } // Anywhere: any `try` may catch it.

  // For the function that is being run.
  const Possible& read(Place& place);
  void add(Place& place, const Possible& more);
  // The routine may be called during this step of the script. It is run now, if it needs to be and
  // can be, so that a long sequence of calls is followed in one go.
  void reach(Routine& routine, StepIndex during);
  void runAgain(Routine& routine);

  // The names that anything reads or writes on the class's instances.
  [[nodiscard]] std::span<const Symbol* const> fieldNamesOf(const DeclaredClass& klass) {
    return fieldNames_[&klass];
  }

  Program& program;
  Inference& inference;
  Universe& universe;

private:
  enum class Role : std::uint8_t {
    Global,
    Result,
    Parameter,
    Capture,
    Superclass,
    Field,
    Items,
    Keys,
    Thrown
  };
  struct Key {
    Role role;
    const void* owner = nullptr;
    std::size_t which = 0; // The number of a parameter, of a capture, or of a field's name.

    auto operator<=>(const Key&) const = default;
  };

  void runWhileWaiting(Routine& routine);

  Run run_;
  std::size_t budget_;
  std::map<Key, Place> places_;
  std::unordered_map<const DeclaredClass*, std::vector<const Symbol*>> fieldNames_;
  std::vector<const Origin*> holders_;
  std::deque<Routine*> queue_;
  llvm::DenseSet<const Routine*> waiting_;
  std::vector<Routine*> running_; // Innermost last.
};

} // namespace lox::jit
