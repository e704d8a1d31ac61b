#include "backends/bytecode/vm/handlers.h"

#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {
namespace {

Handler find(const HandlerTable& table, std::uint64_t key) {
  const auto found = std::ranges::lower_bound(table.keys, key);
  if (found == table.keys.end() || *found != key) return nullptr;
  return table.handlers[found - table.keys.begin()];
}

struct Choice {
  Handler handler;
  std::size_t length; // How many instructions it runs.
};

Choice bestHandler(const Instruction* first) {
  std::array<std::uint64_t, kMaxFused + 1> keys{kEmptyKey}; // By the length of the sequence.
  std::size_t length = 0;
  // A function's last instruction ends a path, so this does not run off its end.
  for (bool more = true; more && length < kMaxFused; ++length) {
    keys[length + 1] = extendKey(keys[length], first[length].form);
    more = !first[length].form.endsPath();
  }
  for (; length > 1; --length)
    if (const Handler fused = find(fusedHandlers(), keys[length])) return {fused, length};

  const bool arithmetic = isArithmetic(first->form.op);
  const Handler single = find(arithmetic ? arithmeticHandlers() : otherHandlers(), keys[1]);
  return {single != nullptr ? single : generalHandler, 1};
}

} // namespace

void chooseHandler(Instruction& instruction) {
  instruction.handler = bestHandler(&instruction).handler;
}

std::optional<std::size_t> lengthOfHandler(const Instruction& instruction) {
  if (instruction.handler == generalHandler) return 0;
  const Choice best = bestHandler(&instruction);
  return instruction.handler == best.handler ? std::optional(best.length) : std::nullopt;
}

void chooseHandlersAround(Instruction& changed) {
  // Every function begins with ReserveFrame.
  Instruction* first = &changed;
  for (std::size_t size = 1; size <= kMaxFused && first->form.op != Op::ReserveFrame; ++size)
    chooseHandler(*first--);
}

} // namespace lox::bytecode
