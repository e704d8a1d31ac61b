#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {

HandlerTable arithmeticHandlers() { return makeHandlerTable<EveryForm<Op::Add, Op::Negate>>(); }

} // namespace lox::bytecode
