// The Debuggee that is a Lox program on the VM, in this process.
#pragma once

#include "runtime/runtime.h"
#include "tools/dap/debuggee.h"

#include <memory>

namespace lox::tools::dap {

// Changes the process's folder and standard input as the launch says, and compiles the program.
// Throws a Refusal if any of that fails, and goes back to its folder for the next launch.
std::unique_ptr<Debuggee> launchProgram(const Launch& launch, RuntimeOptions options,
                                        Client& client);

} // namespace lox::tools::dap
