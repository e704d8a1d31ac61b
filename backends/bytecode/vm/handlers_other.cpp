#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {

HandlerTable otherHandlers() { return makeHandlerTable<FastForms</*Arithmetic=*/false>>(); }

} // namespace lox::bytecode
