#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {

HandlerTable otherHandlers() { return kHandlerTable<EveryForm<Op::Less, Op::InvokeSuper>>; }

} // namespace lox::bytecode
