// The current State, and the ways in which it changes: learning, forgetting, letting objects
// escape, forking at a branch and merging where paths meet.
#pragma once

#include "backends/llvm/optimiser/state.h"

namespace lox::jit {

class Flow {
public:
  explicit Flow(LowBuilder& builder) : b_(builder) {}

  // Values.
  Val constant(Value value);
  [[nodiscard]] Val current(Val value) const; // Follows an object that has escaped since.
  Ir boxed(Val value);                        // A virtual object escapes.
  Ir unboxed(Val value);                      // NaN unless it is a number.
  Ir convert(Val value, Val::Form form);
  // Only for values that exist in this process.
  [[nodiscard]] std::optional<Value> constantOf(Val value) const;
  [[nodiscard]] Fact factOf(Val value) const;
  Val learn(Val value, Fact fact);

  // Virtual objects.
  Val create(VirtualObject object);
  [[nodiscard]] std::uint32_t nextObject() const { return objectCount_; }
  VirtualObject* virtualOf(Val value);
  [[nodiscard]] bool reaches(Val from, std::uint32_t object) const;

  // Memory.
  void remember(Location location, Val value);
  void forget(const void* family);
  void forgetShapes(ShapeId only = 0);
  void forgetAllThatChanges();
  void sideEffect() { state.checkpoint.reset(); }

  // Control.
  [[nodiscard]] bool isReachable() const { return b_.GetInsertBlock() != nullptr; }
  // Goes on where the condition holds, and returns the state in which it does not.
  State fork(Ir condition, Odds odds);
  State leave();
  void enter(State next);
  void merge(std::vector<State> paths); // In merge.cpp.

  State state;

private:
  Ir escape(std::uint32_t id);

  LowBuilder& b_;
  std::uint32_t objectCount_ = 0;
  std::uint32_t callCount_ = 0;

  friend class Merge;
};

} // namespace lox::jit
