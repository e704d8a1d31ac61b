#include "backends/llvm/ir/ir_builder.h"

namespace lox::jit {

IrBuilder::IrBuilder(IrModule& module, llvm::Function* function)
    : module_(module), function_(function), builder_(module.context) {
  join({}, "entry");
}

llvm::IRBuilder<>& IrBuilder::here() {
  close();
  return builder_;
}

llvm::Value* IrBuilder::top() {
  close();
  return stack_.back();
}

llvm::Value* IrBuilder::pop() {
  llvm::Value* value = top();
  stack_.pop_back();
  return value;
}

std::vector<llvm::Value*> IrBuilder::pop(std::size_t count) {
  close();
  std::vector<llvm::Value*> values(stack_.end() - static_cast<std::ptrdiff_t>(count), stack_.end());
  stack_.resize(stack_.size() - count);
  return values;
}

llvm::CallInst* IrBuilder::literal(Literal literal, llvm::ArrayRef<llvm::Value*> operands) {
  return here().CreateCall(module_.declare(literal), operands);
}

llvm::CallInst* IrBuilder::call(Op op, llvm::ArrayRef<llvm::Value*> operands) {
  return here().CreateCall(module_.declare(op), operands);
}

llvm::CallInst* IrBuilder::call(Op op, const SiteDetails& site,
                                llvm::ArrayRef<llvm::Value*> operands) {
  llvm::SmallVector<llvm::Value*> withSite = module_.operandsFor(site);
  withSite.append(operands.begin(), operands.end());
  llvm::CallInst* made = call(op, withSite);
  module_.sites[made] = site;
  return made;
}

llvm::AllocaInst* IrBuilder::variable(std::string_view name) {
  llvm::BasicBlock& entry = function_->getEntryBlock();
  llvm::IRBuilder<> atEntry(
      &entry, lastVariable_ != nullptr ? std::next(lastVariable_->getIterator()) : entry.begin());
  return lastVariable_ = atEntry.CreateAlloca(builder_.getInt64Ty(), nullptr, name);
}

IrBuilder::Split IrBuilder::branch() {
  Split split = std::exchange(open_, {});
  llvm::Value* value = pop();
  llvm::BasicBlock* placeholder = builder_.GetInsertBlock();
  llvm::BranchInst* branch =
      builder_.CreateCondBr(call(Op::Truthy, value), placeholder, placeholder);
  split.whenTrue.push_back({branch, 0, value});
  split.whenFalse.push_back({branch, 1, value});
  return split;
}

IrBuilder::Edge IrBuilder::jump(llvm::Value* value) {
  close();
  return {builder_.CreateBr(builder_.GetInsertBlock()), 0, value};
}

void IrBuilder::returnValue(llvm::Value* value) { here().CreateRet(value); }

void IrBuilder::aim(const Edges& edges, llvm::BasicBlock* target) {
  for (const Edge& edge : edges) edge.branch->setSuccessor(edge.successor, target);
}

llvm::BasicBlock* IrBuilder::join(const Edges& edges, const char* name) {
  auto* block = llvm::BasicBlock::Create(module_.context, name, function_);
  aim(edges, block);
  builder_.SetInsertPoint(block);
  return block;
}

void IrBuilder::joinValue(const Edges& edges, const char* name) {
  join(edges, name);
  llvm::PHINode* phi = builder_.CreatePHI(builder_.getInt64Ty(), edges.size());
  for (const Edge& edge : edges) phi->addIncoming(edge.value, edge.branch->getParent());
  push(phi);
}

void IrBuilder::keepOpen(Edges edges, bool truth) {
  Edges& open = truth ? open_.whenTrue : open_.whenFalse;
  // Appending to the longer keeps a long chain of operators linear.
  if (edges.size() > open.size()) std::swap(edges, open);
  open.insert(open.end(), edges.begin(), edges.end());
}

void IrBuilder::close() {
  if (open_.whenTrue.empty() && open_.whenFalse.empty()) return;
  auto [edges, more] = std::exchange(open_, {});
  edges.insert(edges.end(), more.begin(), more.end());
  edges.push_back(jump(pop()));
  joinValue(edges, "logical.end");
}

} // namespace lox::jit
