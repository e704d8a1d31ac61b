// Help with the run-time errors that people commonly meet. Each function may have none to give.
#pragma once

#include "frontend/dialect.h"
#include "frontend/source.h"
#include "runtime/outcome.h"

#include <span>
#include <string>

namespace lox::driver {

// For an undefined variable in `source`. Earlier entries of the REPL have `imported` some names.
std::string adviceOnVariable(const Outcome& outcome, Dialect dialect, const Source& source,
                             std::span<const std::string_view> imported);
// For any other error.
std::string adviceOnValues(const Outcome& outcome, Dialect dialect);

} // namespace lox::driver
