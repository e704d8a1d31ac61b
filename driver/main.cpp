#include "backends/ast/backend.h"
#include "backends/bytecode/backend.h"
#include "driver/driver.h"

#include <array>
#include <csignal>

int main(int argc, char** argv) {
  // A closed pipe or an oversized file then shows as a failed write, and loxc chooses how to end.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);

  const std::array backends{&lox::bytecode::backend(), &lox::ast::backend()};
  return lox::driver::run({argv + 1, argv + argc}, backends, {});
}
