#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {

HandlerTable arithmeticHandlers() { return makeHandlerTable<FastForms</*Arithmetic=*/true>>(); }

} // namespace lox::bytecode
