#include "backends/ast/backend.h"
#include "backends/bytecode/backend.h"
#include "driver/driver.h"
#include "runtime/heap/poison.h"

#include <array>
#include <csignal>
#include <cstdio>
#include <cstdlib>

int main(int argc, char** argv) {
  // A closed pipe or an oversized file then shows as a failed write, and loxc chooses how to end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const std::array backends{&lox::bytecode::backend(), &lox::ast::backend()};
  const int status = lox::driver::run({argv + 1, argv + argc}, backends, {});
  // All output is written. An ordinary exit would wait for a compilation that nobody needs now,
  // but it is where AddressSanitizer looks for leaks.
  if (lox::kAddressSanitizer) return status;
  std::fflush(nullptr);
  std::_Exit(status);
}
