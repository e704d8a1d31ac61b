#include "backends/llvm/ir/variables.h"

namespace lox::jit {

void Variables::define(IrBuilder& builder, Variable variable, llvm::Value* value,
                       Position position) {
  Uses& uses = open_[variable.id];
  if (uses.home != nullptr) return set(builder, variable, value); // It captured itself.
  uses.home = builder.variable(variable.name);
  uses.declaration = builder.here().CreateStore(value, uses.home);
  uses.site = static_cast<std::uint32_t>(module_.positions.size());
  module_.positions.push_back(position);
}

llvm::Value* Variables::get(IrBuilder& builder, Variable variable) {
  Uses& uses = open_[variable.id];
  return uses.reads.emplace_back(
      builder.here().CreateLoad(uses.home->getAllocatedType(), uses.home));
}

void Variables::set(IrBuilder& builder, Variable variable, llvm::Value* value) {
  Uses& uses = open_[variable.id];
  uses.writes.push_back(builder.here().CreateStore(value, uses.home));
}

llvm::CallInst* Variables::captureSlot(IrBuilder& builder, Variable variable) {
  llvm::CallInst* slot = builder.call(
      Op::Capture, {builder.function()->getArg(0), builder.here().getInt32(variable.index)});
  slot->setName(variable.name);
  return slot;
}

llvm::Value* Variables::getCaptured(IrBuilder& builder, Variable variable) {
  return open_[variable.id].reads.emplace_back(captureSlot(builder, variable));
}

void Variables::setCaptured(IrBuilder& builder, Variable variable, llvm::Value* value,
                            Position position) {
  builder.call(Op::SetCell, position, {captureSlot(builder, variable), value});
}

llvm::Value* Variables::capture(IrBuilder& builder, Capture capture, Position position) {
  if (!capture.isLocal) return captureSlot(builder, capture.variable);
  Uses& uses = open_[capture.variable.id];
  const bool isOwn = uses.home == nullptr;
  if (isOwn) define(builder, capture.variable, builder.literal(Literal::Nil), position);
  llvm::LoadInst* load = builder.here().CreateLoad(uses.home->getAllocatedType(), uses.home);
  if (isOwn) uses.ownCapture = load;
  return load;
}

void Variables::close(ClosedVariable closed) {
  const auto entry = open_.extract(closed.variable.id);
  if (entry.empty()) return;
  const Uses& uses = entry.mapped();
  if (closed.captured && closed.reassigned) return moveToCell(uses);
  if (uses.ownCapture == nullptr) return;
  uses.ownCapture->replaceAllUsesWith(
      llvm::IRBuilder<>(uses.ownCapture).CreateCall(module_.declare(Literal::Self)));
  uses.ownCapture->eraseFromParent();
}

void Variables::moveToCell(const Uses& uses) {
  llvm::IRBuilder<> at(uses.declaration);
  llvm::Value* site = at.getInt32(uses.site);
  uses.declaration->setOperand(
      0, at.CreateCall(module_.declare(Op::Cell), {site, uses.declaration->getValueOperand()}));
  for (llvm::Instruction* read : uses.reads) {
    at.SetInsertPoint(read->getParent(), std::next(read->getIterator()));
    llvm::CallInst* contents = at.CreateCall(module_.declare(Op::GetCell), {at.getInt64(0)});
    read->replaceAllUsesWith(contents);
    contents->setArgOperand(0, read);
  }
  for (llvm::StoreInst* write : uses.writes) {
    at.SetInsertPoint(write);
    llvm::Value* cell = at.CreateLoad(at.getInt64Ty(), uses.home);
    at.CreateCall(module_.declare(Op::SetCell), {site, cell, write->getValueOperand()});
    write->eraseFromParent();
  }
}

} // namespace lox::jit
