#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {

HandlerTable otherHandlers() { return makeHandlerTable<EveryForm<Op::Less, Op::InvokeSuper>>(); }

} // namespace lox::bytecode
