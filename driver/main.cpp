#include "backends/ast/backend.h"
#ifdef LOXC_HAS_VM
#include "backends/bytecode/backend.h"
#endif
#include "driver/driver.h"

#include <array>
#include <csignal>

int main(int argc, char** argv) {
  // A closed pipe or an oversized file then shows as a failed write, and loxc chooses how to end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const std::array backends{
#ifdef LOXC_HAS_VM
      &lox::bytecode::backend(),
#endif
      &lox::ast::backend()};
  return lox::driver::run({argv + 1, argv + argc}, backends, {});
}
