// Notices `loxc prog.lox --check`, where a flag that was meant for loxc goes to the program.
#pragma once

#include "driver/options.h"
#include "frontend/source.h"

#include <span>
#include <string>

namespace lox::driver {

// A line for standard error, if one of the program's words is a flag of loxc's and neither the
// program nor its imports mention `args`. Otherwise empty.
std::string noteOnLateFlag(const Options& options, std::span<const Source> program);

} // namespace lox::driver
