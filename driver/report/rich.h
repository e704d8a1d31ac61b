// Errors for people: the place, the source line with its fault underlined, help and the call stack.
#pragma once

#include "driver/report/report.h"

#include <string>

namespace lox::driver {

std::string toRichText(const Report& report, bool colour);

} // namespace lox::driver
