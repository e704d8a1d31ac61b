#include "backends/llvm/optimiser/passes/verifier.h"

#include <llvm/ADT/SmallPtrSet.h>
#include <llvm/IR/CFG.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Verifier.h>

namespace lox::jit {
namespace {

std::string textOf(const llvm::Instruction& instruction) {
  std::string text;
  llvm::raw_string_ostream(text) << instruction;
  return text;
}

const llvm::Instruction* findWriteSince(const Notes& notes, const Checkpoint& checkpoint,
                                        const llvm::BasicBlock* guard) {
  llvm::SmallPtrSet<const llvm::BasicBlock*, 16> visited;
  for (llvm::SmallVector<const llvm::BasicBlock*> pending{guard}; !pending.empty();) {
    const llvm::BasicBlock* block = pending.pop_back_val();
    if (!visited.insert(block).second) continue;
    const bool isFirst = block == checkpoint.takenIn;
    for (const llvm::Instruction& instruction : *block) {
      const auto effect = notes.effects.find(&instruction);
      if (effect != notes.effects.end() && effect->second.write.isVisible() &&
          (!isFirst || effect->second.order >= checkpoint.effectsBefore))
        return &instruction;
    }
    if (!isFirst) pending.append(llvm::pred_begin(block), llvm::pred_end(block));
  }
  return nullptr;
}

} // namespace

std::optional<std::string> findFaultInIr(const Context& c) {
  std::string fault;
  if (llvm::raw_string_ostream out(fault); llvm::verifyFunction(*c.function, &out)) return fault;
  const Notes& notes = c.b.notes;
  for (const llvm::Instruction& instruction : llvm::instructions(c.function))
    if (instruction.mayReadOrWriteMemory() && !notes.loads.contains(&instruction) &&
        !notes.effects.contains(&instruction) &&
        !instruction.hasMetadata(llvm::LLVMContext::MD_invariant_load))
      return "nothing says what this touches:" + textOf(instruction);
  return std::nullopt;
}

std::optional<std::string> findFaultInExits(const Context& c) {
  for (const auto& [branch, guard] : c.guards.all)
    if (const auto* write = findWriteSince(c.b.notes, *guard.checkpoint, branch->getParent()))
      return "a failed guard would repeat this:" + textOf(*write);
  return std::nullopt;
}

} // namespace lox::jit
