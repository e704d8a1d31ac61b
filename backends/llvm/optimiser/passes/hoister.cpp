#include "backends/llvm/optimiser/passes/hoister.h"

#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/CFG.h>

namespace lox::jit {

Hoister::Hoister(Context& context, LoopNote& loop, llvm::ArrayRef<llvm::BasicBlock*> order)
    : c(context), loop(loop) {
  inside_.insert(loop.header);
  for (llvm::SmallVector<llvm::BasicBlock*> pending(llvm::predecessors(loop.header));
       !pending.empty();)
    if (llvm::BasicBlock* block = pending.pop_back_val();
        block != loop.before && inside_.insert(block).second)
      pending.append(llvm::pred_begin(block), llvm::pred_end(block));

  for (llvm::BasicBlock* block : order) {
    if (!contains(block)) continue;
    blocks.push_back(block);
    for (const llvm::Instruction& instruction : *block)
      if (const auto effect = c.b.notes.effects.find(&instruction);
          effect != c.b.notes.effects.end() && !llvm::is_contained(writes, effect->second.write))
        writes.push_back(effect->second.write);
  }
}

bool Hoister::isWorthMoving(double frequency) const {
  return frequency > 0 && frequency >= loop.entries;
}

bool Hoister::runsEveryTurn(double frequency) const {
  constexpr double kNearlyAll = 0.9;
  return frequency > 0 && frequency >= (loop.turns - loop.entries) * kNearlyAll;
}

bool Hoister::canLoadAhead(const llvm::Instruction& load) {
  const auto found = c.b.notes.loads.find(&load);
  if (found == c.b.notes.loads.end()) return false;
  const Notes::Load& note = found->second;
  return note.alias != alias::kPrivate && (note.proof == nullptr || !contains(note.proof->block)) &&
         llvm::none_of(writes, [&](const Write& write) { return write.changes(note.alias); });
}

bool Hoister::isInvariant(Ir value) {
  auto* made = llvm::dyn_cast<llvm::Instruction>(value);
  if (made == nullptr || !contains(made->getParent())) return true;
  if (const auto known = invariant_.find(made); known != invariant_.end()) return known->second;
  const bool canMove =
      llvm::isa<llvm::LoadInst>(made)
          ? canLoadAhead(*made)
          : !llvm::isa<llvm::PHINode>(made) && llvm::isSafeToSpeculativelyExecute(made);
  const bool answer =
      canMove && llvm::all_of(made->operands(), [&](Ir operand) { return isInvariant(operand); });
  return invariant_[made] = answer;
}

void Hoister::move(Ir value) {
  auto* made = llvm::dyn_cast<llvm::Instruction>(value);
  if (made == nullptr || !contains(made->getParent())) return;
  for (Ir operand : made->operands()) move(operand);
  made->moveBefore(loop.before->getTerminator());
  made->dropPoisonGeneratingFlags(); // They may rest on a branch that is still in the loop.
  if (const auto load = c.b.notes.loads.find(made); load != c.b.notes.loads.end())
    load->second.frequency = loop.entries;
}

void Hoister::placeAtEntry() { c.b.SetInsertPoint(loop.before->getTerminator()); }

llvm::BranchInst* Hoister::guardEntry(Ir condition, Reason reason) {
  llvm::BasicBlock* failed = c.checkpoints.exitTo(*loop.entry, std::move(reason));
  llvm::BasicBlock* from = loop.before;
  loop.before = from->splitBasicBlock(from->getTerminator());
  from->getTerminator()->eraseFromParent();
  c.b.SetInsertPoint(from);
  llvm::BranchInst* branch = c.b.branch(condition, loop.before, failed, kAlmostAlways);
  placeAtEntry();
  return branch;
}

void Hoister::remove(llvm::BranchInst* guard) {
  c.guards.all.erase(guard);
  llvm::BranchInst::Create(guard->getSuccessor(0), guard->getIterator());
  guard->eraseFromParent();
  --c.b.size;
}

// One that runs in every turn has most likely failed in earnest, so it has a second chance.
void Hoister::hoistGuard(llvm::BranchInst& branch, Guard guard) {
  Site& site = guard.site != nullptr ? *guard.site : *loop.heat;
  const bool isSure = runsEveryTurn(guard.frequency);
  if (site.saw(seen::kPinned) || (hasFixedChoice_ && !isSure)) return;
  // Until one of a loop's guards has failed they all blame the loop, which takes less code.
  if (!loop.heat->saw(seen::kEntryFailed))
    guard.reason.blames.push_back({&loop.heat->seen, seen::kEntryFailed});
  else
    guard.reason.blames.push_back(
        {&site.seen, isSure && !site.saw(seen::kHoistFailed) ? seen::kHoistFailed : seen::kPinned});
  if (!guard.reason.text.empty() && !guard.reason.text.ends_with("loop"))
    guard.reason.text += ", ahead of its loop";

  Ir condition = branch.getCondition();
  move(condition);
  remove(&branch);
  llvm::BranchInst* moved = guardEntry(condition, guard.reason);
  guard.anchor->block = loop.before;
  guard.frequency = loop.entries;
  guard.checkpoint = loop.entry;
  c.guards.all[moved] = std::move(guard);
}

void Hoister::visitBranch(llvm::BranchInst& branch) {
  if (branch.isUnconditional() || llvm::isa<llvm::Constant>(branch.getCondition()) ||
      !isInvariant(branch.getCondition()))
    return;
  const auto guard = c.guards.all.find(&branch);
  if (guard == c.guards.all.end())
    hasFixedChoice_ |= contains(branch.getSuccessor(0)) && contains(branch.getSuccessor(1));
  else if (c.request.isBold() && isWorthMoving(guard->second.frequency))
    hoistGuard(branch, guard->second);
}

void Hoister::run() {
  const bool calls =
      llvm::any_of(writes, [](const Write& write) { return write.effects.callsLox; });
  for (llvm::BasicBlock* block : blocks) {
    for (llvm::Instruction& instruction : llvm::make_early_inc_range(*block)) {
      // Across a call it would only be spilled, and loaded again.
      const auto load = c.b.notes.loads.find(&instruction);
      if (!calls && load != c.b.notes.loads.end() && isWorthMoving(load->second.frequency) &&
          isInvariant(&instruction))
        move(&instruction);
    }
    if (auto* branch = llvm::dyn_cast<llvm::BranchInst>(block->getTerminator()))
      visitBranch(*branch);
  }
}

} // namespace lox::jit
