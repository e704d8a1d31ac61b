#include "backends/llvm/codegen/vector_boxing.h"

#include "runtime/value.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/PatternMatch.h>
#include <llvm/Transforms/Utils/Local.h>

namespace lox::jit {
namespace {

// The double whose bits are those of `value` less or plus the offset.
llvm::Value* shiftInVector(llvm::IRBuilder<>& b, llvm::Value* value,
                           llvm::Instruction::BinaryOps op) {
  const auto pairOf = [](llvm::Type* type) { return llvm::FixedVectorType::get(type, 2); };
  llvm::Value* pair = b.CreateInsertElement(pairOf(value->getType()), value, b.getInt64(0));
  llvm::Type* words = pairOf(b.getInt64Ty());
  llvm::Value* shifted = b.CreateBinOp(op, b.CreateBitCast(pair, words),
                                       llvm::ConstantInt::get(words, Value::kNumberOffset));
  return b.CreateExtractElement(b.CreateBitCast(shifted, pairOf(b.getDoubleTy())), b.getInt64(0));
}

} // namespace

void boxInVectorRegisters(llvm::Function& function) {
  using namespace llvm::PatternMatch;
  llvm::SmallVector<llvm::WeakTrackingVH> replaced;
  for (llvm::Instruction& instruction : llvm::instructions(function)) {
    llvm::IRBuilder<> b(&instruction);
    llvm::Value* source = nullptr;
    const auto loaded = m_CombineAnd(m_OneUse(m_Load(m_Value())), m_Value(source));
    const auto unboxed = m_BitCast(m_OneUse(m_Add(loaded, m_SpecificInt(-Value::kNumberOffset))));
    const auto boxed =
        m_OneUse(m_Add(m_BitCast(m_Value(source)), m_SpecificInt(Value::kNumberOffset)));
    if (instruction.getType()->isDoubleTy() && match(&instruction, unboxed)) {
      b.SetInsertPoint(llvm::cast<llvm::Instruction>(source)->getNextNode());
      instruction.replaceAllUsesWith(shiftInVector(b, source, llvm::Instruction::Sub));
      replaced.emplace_back(&instruction);
    } else if (match(&instruction, m_Store(boxed, m_Value())) && source->getType()->isDoubleTy()) {
      replaced.emplace_back(instruction.getOperand(0));
      instruction.setOperand(0, shiftInVector(b, source, llvm::Instruction::Add));
    }
  }
  llvm::RecursivelyDeleteTriviallyDeadInstructionsPermissive(replaced);
}

} // namespace lox::jit
