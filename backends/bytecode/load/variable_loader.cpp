#include "backends/bytecode/load/variable_loader.h"

#include "runtime/runtime.h"

namespace lox::bytecode {

ValueRef VariableLoader::local(std::uint32_t slot) {
  stack_.settle(slot);
  return {.mode = isCell(slot) ? Mode::Cell : Mode::Slot, .index = slot};
}

ValueRef VariableLoader::capture(std::uint32_t index) const {
  return {.mode = function_.capturesCell[index] ? Mode::CapturedCell : Mode::Capture,
          .index = index};
}

// A global never becomes undefined again, so most need no check when the code runs.
ValueRef VariableLoader::global(Symbol& name) {
  if (name.global.value.isUndefined() && !(name.id < defined_.size() && defined_[name.id])) {
    stack_.settleBefore(Op::RequireGlobal, stack_.depth());
    code_.emit(Op::RequireGlobal).extra.global = &name.global;
  }
  return ValueRef::of(name.global);
}

// Only the script's outermost statements define globals, so everything after one follows it.
void VariableLoader::defineGlobal(Symbol& name) {
  stack_.popInto(ValueRef::of(name.global));
  if (name.id >= defined_.size()) defined_.resize(name.id * 2 + 1);
  defined_[name.id] = true;
}

void VariableLoader::assign(const ValueRef& variable) {
  stack_.popInto(variable);
  stack_.push(variable);
}

void VariableLoader::makeCell(const CellRange& cell) {
  stack_.settleFrom(0);
  code_.emit(Op::MakeCell, ValueRef::slot(cell.slot), {}, ValueRef::slot(cell.slot));
  cellUntil_[cell.slot] = cell.to;
}

void VariableLoader::closure() {
  // The cell must then exist before the closure does.
  const bool ownCell = capturesOwnCell();
  if (ownCell) {
    stack_.push(ValueRef::of(Value::nil()));
    makeCell(cells_.front());
    cells_ = cells_.subspan(1);
  }
  VmFunction& nested = addNestedFunction();
  stack_.settleBefore(Op::MakeClosure, stack_.depth());
  code_.emit(Op::MakeClosure, {}, {}, stack_.pushSlot()).extra.function = &nested;
  if (ownCell) stack_.popInto(local(stack_.depth() - 2));
}

// Whether the closure is a local function that names itself, and whose variable is assigned to.
bool VariableLoader::capturesOwnCell() const {
  if (cells_.empty() || cells_.front().from != cursor_.next()) return false;
  return std::ranges::any_of(
      cursor_.chunk().capturesIn(cursor_.current()),
      [&](CaptureSource source) { return source.isLocal != 0 && source.index == stack_.depth(); });
}

// Also settles the locals that it captures.
VmFunction& VariableLoader::addNestedFunction() {
  const Chunk& chunk = cursor_.chunk();
  VmFunction& nested = store_.addFunction(chunk.functionIn(cursor_.current()), function_.unit);
  nested.captures = chunk.capturesIn(cursor_.current());
  const std::span<bool> capturesCell = store_.runtime.arena.zeroed<bool>(nested.captureCount);
  std::ranges::transform(nested.captures, capturesCell.begin(), [&](CaptureSource source) {
    if (source.isLocal == 0) return function_.capturesCell[source.index];
    if (source.index < stack_.depth()) stack_.settle(source.index);
    return isCell(source.index);
  });
  nested.capturesCell = capturesCell;
  return nested;
}

} // namespace lox::bytecode
