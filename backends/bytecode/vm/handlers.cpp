#include "backends/bytecode/vm/handlers.h"

#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {
namespace {

Handler find(const HandlerTable& table, std::uint64_t key) {
  const auto found = std::ranges::lower_bound(table.keys, key);
  if (found == table.keys.end() || *found != key) return nullptr;
  return table.handlers[found - table.keys.begin()];
}

// A function's last instruction is one of these, so no search runs off its end.
bool endsPath(const Form& form) { return form.op == Op::Jump || form.modes[C] == Mode::Return; }

Handler bestHandler(const Instruction* first) {
  Sequence sequence(first->form);
  for (const Instruction* at = first; sequence.size < kMaxFused && !endsPath(at->form);)
    sequence.add((++at)->form);
  for (; sequence.size > 1; --sequence.size)
    if (const Handler fused = find(fusedHandlers(), sequence.key())) return fused;

  const bool arithmetic = isArithmetic(first->form.op);
  const Handler single = find(arithmetic ? arithmeticHandlers() : otherHandlers(), sequence.key());
  return single != nullptr ? single : generalHandler;
}

} // namespace

void chooseHandler(Instruction& instruction) { instruction.handler = bestHandler(&instruction); }

void chooseHandlersAround(Instruction& changed) {
  // Every function begins with ReserveFrame.
  Instruction* first = &changed;
  for (std::size_t size = 1; size <= kMaxFused && first->form.op != Op::ReserveFrame; ++size)
    chooseHandler(*first--);
}

} // namespace lox::bytecode
