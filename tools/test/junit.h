// The results as JUnit XML, which CI services display.
#pragma once

#include "tools/test/runner.h"

#include <span>
#include <string>
#include <string_view>

namespace lox::tools::test {

std::string junitXml(std::string_view suiteName, std::span<const Test> tests,
                     const Results& results);

} // namespace lox::tools::test
