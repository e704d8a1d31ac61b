// The current State, and the ways in which it changes: learning, forgetting, letting objects
// escape, forking at a branch and merging where paths meet.
//
// Nothing asks it to forget. It hears of every store and call from the Builder, drops what that
// Write may change, and drops the checkpoint too if a program could see the Write.
#pragma once

#include "backends/llvm/optimiser/state/state.h"

namespace lox::jit {

class Flow final : public WriteObserver {
public:
  explicit Flow(Builder& builder) : b_(builder) { builder.observer = this; }
  Flow(const Flow&) = delete;
  Flow& operator=(const Flow&) = delete;
  ~Flow() { b_.observer = nullptr; }

  // Forms.
  Val constant(Value value);
  [[nodiscard]] Val current(Val value) const; // Follows an object that has escaped since.
  Ir boxed(Val value);                        // A virtual object escapes.
  Ir unboxed(Val value);                      // NaN unless it is a number.
  Ir convert(Val value, Val::Form form);      // Which must be known to fit it.
  // Of a boxed value that exists in this process.
  [[nodiscard]] static std::optional<Value> constantOf(Val value);

  // Facts.
  [[nodiscard]] Fact factOf(Val value) const;
  Val define(Ir boxed, Fact fact);              // Of a new instruction: true wherever it is used.
  Val learn(Val value, Fact fact, Proof proof); // True from here on.
  Proof proofOf(Val object);

  // Whole numbers.
  Val whole(Ir integer, Range range); // Of a new instruction.
  [[nodiscard]] bool isWhole(Ir integer) const { return definedRanges_.contains(integer); }
  [[nodiscard]] Range rangeOf(Ir whole) const;
  void narrow(Ir whole, Range range);
  void assume(Ir condition, bool holds);    // Narrows the operands of a comparison of Wholes.
  [[nodiscard]] Ir twinOf(Val value) const; // The value as a Whole, if that is at hand.
  void setTwin(Val value, Ir whole);
  // Gives a twin to a number that is sure to be whole. LLVM drops it unless something uses it.
  void offerTwin(Val value, Range range);
  // Whether both have twins, and it is no dearer to use those than the doubles.
  [[nodiscard]] bool areBestAsWholes(Val left, Val right) const;

  // Virtual objects.
  Val create(VirtualObject object);
  [[nodiscard]] std::uint32_t nextObject() const { return objectCount_; }
  VirtualObject* virtualOf(Val value);
  [[nodiscard]] bool reaches(Val from, std::uint32_t object) const;

  // Memory.
  void remember(Location location, Val value);
  void wrote(const Write& write) override;
  // Between steps. A state is copied at each branch, so what it knows is bounded.
  void trim();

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
  Contents initialiseList(const VirtualObject& list);
  void dropObjects();
  void dropUnusedFacts();

  Builder& b_;
  llvm::DenseMap<Ir, Fact> definedFacts_;
  llvm::DenseMap<Ir, Range> definedRanges_; // Every Whole that is no constant is here.
  std::uint32_t objectCount_ = 0;
  std::uint32_t callCount_ = 0;

  friend class Merge;
};

} // namespace lox::jit
