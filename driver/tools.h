// The tools, such as the test runner. Each is a program of its own under lib/loxc/tools/, so all
// that loxc holds of one is its row in tools/tools.def.
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

namespace lox::driver {

struct Tool {
  const char* name;
  const char* flag;
  const char* help;
};

inline constexpr std::initializer_list<Tool> kTools = {
#define LOXC_TOOL(name, help) {#name, "--" #name, help},
#include "tools/tools.def"
#undef LOXC_TOOL
};

// Replaces this process with the tool, or throws a Failure.
[[noreturn]] void becomeTool(const Tool& tool, const std::vector<std::string>& words);

} // namespace lox::driver
