// Compares what a run did with what it should have done.
#pragma once

#include "tools/test/expectation.h"
#include "tools/test/process.h"

#include <string>

namespace lox::tools::test {

// Empty if the run was right. Otherwise printable lines, of which the first is a fair summary.
// Throws a BadTest.
std::string findFaults(const Expectation& expected, const Outcome& outcome);

} // namespace lox::tools::test
