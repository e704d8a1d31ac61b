// What is inside a value, and a line of text that shows its beginning. Neither goes more than one
// level down, so the size of the data and its cycles do not matter.
//
// These may allocate, to join the pieces of a string.
#pragma once

#include "backends/bytecode/debug/debugger.h"
#include "tools/dap/debuggee.h"

namespace lox::tools::dap {

// The length of a list or a map.
std::optional<std::size_t> itemCountOf(Value value);
// A list's are named by their indices, and a map's by their keys.
std::vector<bytecode::NamedValue> itemsOf(Runtime& runtime, Value collection, Page page);
// In the order in which the instance gained them.
std::vector<bytecode::NamedValue> fieldsOf(Runtime& runtime, Value instance);

std::string previewOf(Runtime& runtime, Value value);

} // namespace lox::tools::dap
