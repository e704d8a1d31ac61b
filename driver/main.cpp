#include "backends/ast/backend.h"
#include "backends/bytecode/backend.h"
#include "driver/driver.h"
#include "driver/plugins/library.h"
#include "runtime/heap/poison.h"

#include <sysexits.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>

int main(int argc, char** argv) {
  // A closed pipe or an oversized file then shows as a failed write, and loxc chooses how to end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const std::array backends{&lox::bytecode::backend(), &lox::ast::backend()};
  int status = lox::driver::run({argv + 1, argv + argc}, backends, {});
  // A plugin may have written through C's streams.
  if (std::fflush(stdout) != 0 && errno != EPIPE) {
    std::perror("loxc: cannot write output");
    status = EX_IOERR;
  }
  // An ordinary exit would wait for a compilation that nobody needs now, but it is where
  // AddressSanitizer looks for leaks, and where a plugin's own buffers are flushed.
  if (lox::kAddressSanitizer || lox::driver::hasOpenedOutsidePlugin()) return status;
  std::_Exit(status);
}
