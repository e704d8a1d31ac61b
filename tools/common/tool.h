// What every tool's program has in common: how it starts, how it gives up, and where loxc is.
#pragma once

#include "driver/failure.h"

#include <span>
#include <string>
#include <string_view>

namespace lox::tools {

using driver::Failure;
using driver::misuse;

// The words that followed `loxc`, in their order, without the flag that chose the tool.
using Words = std::span<const char* const>;

// The whole of a tool's main(). Returns the status that `tool` does, or reports what it throws as
// loxc would. A closed pipe shows as a failed write, not as a signal.
int runMain(int argc, char** argv, int (*tool)(Words));

// Writes to standard output at once. Throws a Failure if it cannot, unless the reader has gone.
void writeOutput(std::string_view text);

// The loxc that this tool was built or installed with.
std::string loxcPath();

} // namespace lox::tools
