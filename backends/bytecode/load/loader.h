// The load step, which turns a function's bytecode into the instructions that run.
//
//   loader              walks the bytecode once, lays out loops, and hands each instruction to
//   operator_loader     arithmetic, tests and branches,
//   variable_loader     variables, cells and closures, or
//   object_loader       calls, properties, lists and classes. They all work through
//   cursor              the place in the bytecode,
//   operand_stack       which values are in their slots and which still wait to be read,
//   control_flow        labels and jumps, and
//   instruction_writer  the instructions so far, and what the two registers hold.
//
// It trusts the bytecode to pass verify/bytecode.h, and what it makes passes verify/instructions.h
// and verify/data_flow.h. Effects and errors happen in the order of the bytecode.
#pragma once

#include "backends/bytecode/load/code_store.h"

namespace lox::bytecode {

// Sets the function's code, entry and frame size. It allocates string literals, so it may collect.
void load(VmFunction& function, CodeStore& store);

} // namespace lox::bytecode
