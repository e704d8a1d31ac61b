// Moves out of each loop the loads and guards that would give the same answer in every turn.
//
// LLVM cannot do this: a guard is a branch to it, and a load under one may not be safe ahead of it.
// Here a moved guard exits to the loop's entry, where nothing has happened yet, and a load moves
// only if its Proof is outside the loop and no Write in the loop changes its class.
//
// A guard ahead of a loop may fail though it would never have been reached. That costs time and
// nothing else, and its Blame pins it for the next compilation.
#pragma once

#include "backends/llvm/optimiser/lower/context.h"

#include <llvm/ADT/SmallPtrSet.h>

namespace lox::jit {

class Hoister {
public:
  Hoister(Context& context, LoopNote& loop, llvm::ArrayRef<llvm::BasicBlock*> order);

  void run();

  // Whether the value can be had ahead of the loop, and moving there what computes it.
  bool isInvariant(Ir value);
  void move(Ir value);
  // Adds a guard ahead of the loop. Builder is left just before the loop's entry.
  llvm::BranchInst* guardEntry(Ir condition, Reason reason);
  void remove(llvm::BranchInst* guard);
  void placeAtEntry();

  [[nodiscard]] bool contains(const llvm::BasicBlock* block) const {
    return inside_.contains(block);
  }
  [[nodiscard]] bool runsEveryTurn(double frequency) const;

  Context& c;
  LoopNote& loop;
  std::vector<llvm::BasicBlock*> blocks; // Each after those that dominate it.
  std::vector<Write> writes;

private:
  [[nodiscard]] bool isWorthMoving(double frequency) const;
  bool canLoadAhead(const llvm::Instruction& load);
  void visitBranch(llvm::BranchInst& branch);
  void hoistGuard(llvm::BranchInst& branch, Guard guard);

  llvm::SmallPtrSet<const llvm::BasicBlock*, 32> inside_;
  llvm::DenseMap<Ir, bool> invariant_;
  bool hasFixedChoice_ = false; // Whether a branch met so far goes the same way in every turn.
};

} // namespace lox::jit
