#include "backends/llvm/ir/variables.h"

#include "backends/llvm/ir/program.h"

namespace lox::jit {
namespace {

std::string_view nameOf(const Event& variable) {
  return variable.name != nullptr ? variable.name->text : "";
}

} // namespace

bool Variables::isCell(const Event& variable) const {
  return unit_.cells.contains(variable.variable);
}

llvm::Value* Variables::load(const Event& variable) {
  llvm::AllocaInst* home = homes_.lookup(variable.variable);
  return ir_.here().CreateLoad(home->getAllocatedType(), home);
}

llvm::Value* Variables::contentsOf(const Event& variable, llvm::Value* held) {
  return isCell(variable) ? ir_.call(Op::GetCell, held) : held;
}

void Variables::define(const Event& variable, llvm::Value* value) {
  if (homes_.contains(variable.variable)) return set(variable, value); // See passLocal.
  llvm::AllocaInst* home = homes_[variable.variable] = ir_.variable(nameOf(variable));
  if (isCell(variable)) value = ir_.call(Op::Cell, {variable.position}, value);
  ir_.here().CreateStore(value, home);
}

llvm::Value* Variables::get(const Event& variable) { return contentsOf(variable, load(variable)); }

void Variables::set(const Event& variable, llvm::Value* value) {
  if (isCell(variable))
    ir_.call(Op::SetCell, {variable.position}, {load(variable), value});
  else
    ir_.here().CreateStore(value, homes_.lookup(variable.variable));
}

llvm::Value* Variables::getCaptured(const Event& variable) {
  return contentsOf(variable, passCaptured(variable));
}

void Variables::setCaptured(const Event& variable, llvm::Value* value) {
  ir_.call(Op::SetCell, {variable.position}, {passCaptured(variable), value});
}

// A local function that refers to itself is captured before it is defined.
llvm::Value* Variables::passLocal(const Event& variable) {
  if (homes_.contains(variable.variable)) return load(variable);
  if (!isCell(variable)) return ir_.literal(Literal::Self);
  define(variable, ir_.literal(Literal::Nil));
  return load(variable);
}

llvm::Value* Variables::passCaptured(const Event& variable) {
  llvm::CallInst* held = ir_.call(
      Op::Capture, {ir_.function()->getArg(Body::kClosure), ir_.here().getInt32(variable.number)});
  held->setName(nameOf(variable));
  return held;
}

} // namespace lox::jit
