#include "backends/llvm/optimiser/control/cursor.h"

#include "runtime/runtime.h"

namespace lox::jit {

void Activation::clearDeadSlots(State& state, StepIndex step) const {
  for (Slot slot = 0; slot < body.slotCount(); ++slot)
    if (Val& value = state.slots[firstSlot + slot]; !value.isNone() && !body.isLive(slot, step))
      value = {};
}

void Activation::keepOnlyOperands(State& state) const {
  std::vector<Val> kept(state.slots.size());
  for (const Operand& operand : body.operandsOf(step()))
    if (!operand.isConstant())
      kept[firstSlot + operand.slot] = state.slots[firstSlot + operand.slot];
  state.slots = std::move(kept);
  state.memory.clear();
}

const Possible* Cursor::possibleOf(std::size_t index) const {
  return top->inferred != nullptr ? &top->inferred->operandOf(step(), index) : nullptr;
}

Val Cursor::operand(std::size_t index) {
  const Operand& operand = top->body.operandsOf(step())[index];
  if (operand.isConstant()) return flow_.constant(operand.constant);
  if (const Possible* possible = possibleOf(index))
    if (const auto only = possible->onlyValue()) return flow_.constant(*only);
  return flow_.state.slots[top->firstSlot + operand.slot];
}

Vals Cursor::operandsFrom(std::size_t first) {
  Vals values;
  for (std::size_t index = first; index < step().operandCount; ++index)
    values.push_back(operand(index));
  return values;
}

void Cursor::result(Val value) {
  if (step().result != kNoSlot)
    flow_.state.slots[top->firstSlot + step().result] = flow_.current(value);
}

void Cursor::finishPath() {
  if (flow_.isReachable()) top->arrivals[top->at + 1].push_back(flow_.leave());
}

Point Cursor::point(const Routine* callee) {
  auto& points = landmarks.points;
  return points.try_emplace({top->point, top->at, callee}, static_cast<Point>(points.size() + 1))
      .first->second;
}

Site& Cursor::site() {
  Site& original = *step().site;
  if (top->parent == nullptr) return original;
  Site*& copy = landmarks.inlinedSites[point()];
  const SiteKind kind = siteKindOf(step());
  if (copy == nullptr) {
    copy = makeSite(runtime_.arena.allocate(sizeOf(kind), alignof(Site)), kind, step().name);
    *copy = {original.function, top->caller, original.position};
  }
  if (isPropertySite(kind) && step().siteAs<PropertySite>().cache.megamorphic)
    static_cast<PropertySite*>(copy)->cache.share(runtime_);
  return *copy;
}

double Cursor::frequency() const { return top->weight * top->share * top->profile.runsOf(top->at); }

void Cursor::setShare(double share) {
  top->share = share;
  b_.frequency = frequency();
}

} // namespace lox::jit
