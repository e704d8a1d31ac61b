// The sequences that run with no dispatch between their instructions.
#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {
namespace {

using enum Mode;

struct Fusions {
  static constexpr void list(auto add) {
    forEachForm(Op::Move, {{{Slot, Constant, Field}, {None}, {Slot}}}, [&](Form first) {
      forEachForm(Op::Move, {{{Slot, Constant, Field}, {None}, {Slot}}},
                  [&](Form second) { add(Sequence(first, second)); });
    });
  }
};

} // namespace

HandlerTable fusedHandlers() { return kHandlerTable<Fusions>; }

} // namespace lox::bytecode
