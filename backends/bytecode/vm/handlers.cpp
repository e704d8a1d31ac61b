#include "backends/bytecode/vm/handlers.h"

#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {
namespace {

Handler find(HandlerTable table, std::uint64_t key) {
  const auto found = std::ranges::lower_bound(table, key, {}, &HandlerEntry::key);
  return found != table.end() && found->key == key ? found->handler : nullptr;
}

Handler bestHandler(const Instruction* first) {
  Sequence sequence;
  for (const Instruction& instruction : std::span(first, kMaxFused)) sequence.add(instruction.form);
  for (; sequence.size > 1; --sequence.size)
    if (const Handler fused = find(fusedHandlers(), sequence.key())) return fused;

  const Op op = first->form.op;
  const HandlerTable table = isArithmetic(op) ? arithmeticHandlers() : otherHandlers();
  const Handler single = find(table, sequence.key());
  return single != nullptr ? single : generalHandler;
}

} // namespace

void chooseHandler(Instruction& instruction) { instruction.handler = bestHandler(&instruction); }

void chooseHandlersAround(Instruction& changed) {
  for (Instruction& first : std::span(&changed - kMargin, kMaxFused))
    if (first.handler != nullptr) chooseHandler(first);
}

} // namespace lox::bytecode
