// The words in which the library's tables are written.
#pragma once

#include "runtime/natives.h"

#include <cstddef>

namespace lox::library {

using namespace effects;
using namespace types;
using Call = const NativeCall&;

inline Value countOf(std::size_t number) { return Value::number(static_cast<double>(number)); }

} // namespace lox::library
