// Where the files that come with loxc are. Nothing names the place, so the tree can be moved.
#pragma once

#include "driver/failure.h"

#include <sys/auxv.h>

#include <filesystem>

namespace lox::driver {

// The file of the running program, past any links.
inline std::filesystem::path ownProgram() {
  namespace fs = std::filesystem;
  std::error_code error;
  fs::path program = fs::read_symlink("/proc/self/exe", error);
  // Without /proc there is still the path that started it, and no program here changes its folder.
  const auto* started = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  if (error && started != nullptr) program = fs::canonical(started, error);
  if (error) throw Failure(EX_UNAVAILABLE, "cannot find where loxc is: " + error.message());
  return program;
}

// The folder that holds lib/loxc/, for loxc and its tools alike. In the build tree loxc is in it,
// and installed, in its bin/.
inline std::filesystem::path installationPrefix() {
  namespace fs = std::filesystem;
  const fs::path home = ownProgram().parent_path();
  if (home.native().ends_with("/" LOXC_TOOL_DIR))
    return home.native().substr(0, home.native().rfind(LOXC_TOOL_DIR));
  std::error_code absent;
  return fs::is_directory(home / LOXC_PLUGIN_DIR, absent) ? home : home.parent_path();
}

} // namespace lox::driver
