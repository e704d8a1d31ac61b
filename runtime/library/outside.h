// The natives that reach outside the program: its streams, files and arguments.
#pragma once

#include "runtime/library/declare.h"

namespace lox::library {

Value getByte(Call call);
Value readLine(Call call);
Value readFile(Call call);
Value writeFile(Call call);
Value writeValue(Call call);
Value printError(Call call);
Value arguments(Call call);

} // namespace lox::library
