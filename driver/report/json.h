// Errors for editors: one JSON object to a line. docs/diagnostics.md lists the fields.
#pragma once

#include "driver/report/report.h"

#include <string>

namespace lox::driver {

std::string toJson(const Report& report);

} // namespace lox::driver
