// Where the files that come with loxc are. Nothing names the place, so the tree can be moved.
#pragma once

#include "driver/failure.h"

#include <filesystem>

namespace lox::driver {

// The folder that holds lib/loxc/. In the build tree loxc is in it, and installed, in its bin/.
inline std::filesystem::path installationPrefix() {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::path home = fs::read_symlink("/proc/self/exe", error).parent_path();
  if (error) throw Failure(EX_UNAVAILABLE, "cannot read /proc/self/exe: " + error.message());
  return fs::is_directory(home / LOXC_PLUGIN_DIR, error) ? home : home.parent_path();
}

} // namespace lox::driver
