#include "tools/common/tool.h"

#include "driver/installation.h"
#include "runtime/descriptors.h"
#include "runtime/host/main_stack.h"
#include "runtime/host/refusal.h"

#include <fmt/format.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <new>

namespace lox::tools {

int runMain(int argc, char** argv, int (*tool)(Words)) {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    return runOnMainStack([&] { return tool({argv + 1, argv + argc}); });
  } catch (const Failure& failure) {
    if (*failure.what() != '\0') std::fprintf(stderr, "loxc: %s\n", failure.what());
    return failure.status();
  } catch (const Refusal& refusal) {
    std::fprintf(stderr, "loxc: %s\n", refusal.what());
    return EX_UNAVAILABLE;
  } catch (const std::bad_alloc&) {
    std::fputs("Out of memory.\n", stderr);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "loxc: internal error: %s\n", error.what());
  }
  return EX_SOFTWARE;
}

void writeOutput(std::string_view text) {
  const int error = writeAll(STDOUT_FILENO, text);
  if (error == 0 || error == EPIPE) return;
  throw Failure(EX_IOERR, fmt::format("cannot write output: {}", std::strerror(error)));
}

std::string loxcPath() {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path prefix = driver::installationPrefix();
  // Installed, loxc is in bin/. In the build tree it is beside lib/.
  for (const char* place : {"bin/loxc", "loxc"}) {
    if (fs::is_regular_file(prefix / place, error)) return prefix / place;
  }
  throw Failure(EX_UNAVAILABLE, fmt::format("there is no loxc under '{}'", prefix.native()));
}

} // namespace lox::tools
