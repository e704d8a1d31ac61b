// The programs in a file of extended tests: `//--- NAME` starts one, and `<<3:text>>` repeats.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace lox::tools::test {

struct Program {
  std::string name; // Empty if the file is not divided.
  std::string source;
};

// What precedes the first name begins every program, and blank lines stand for the programs before
// it. Throws a BadTest.
std::vector<Program> splitPrograms(std::string_view file);

} // namespace lox::tools::test
