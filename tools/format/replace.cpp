#include "tools/format/replace.h"

#include "driver/failure.h"
#include "runtime/descriptors.h"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace lox::tools::format {
namespace {

// While it lives, Ctrl-C and the like wait, so that they cannot strand a temporary file.
class HeldSignals {
public:
  HeldSignals() {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before_);
  }
  ~HeldSignals() { sigprocmask(SIG_SETMASK, &before_, nullptr); }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;

private:
  sigset_t before_{};
};

// Sets errno if it fails.
bool fill(int file, std::string_view bytes, const struct stat& model) {
  if (writeAll(file, bytes) != 0) return false;
  // Only root may give a file away, but anyone may keep a group that they are in.
  [[maybe_unused]] const bool keptGroup =
      fchown(file, model.st_uid, model.st_gid) == 0 || fchown(file, -1, model.st_gid) == 0;
  return fchmod(file, model.st_mode & ALLPERMS) == 0 && fsync(file) == 0;
}

} // namespace

void replaceFile(const std::string& path, std::string_view bytes) {
  const auto failure = [&](int error) {
    return driver::Failure(EX_IOERR, "cannot write '" + path + "': " + std::strerror(error));
  };
  std::array<char, PATH_MAX> real{};
  struct stat status{};
  if (realpath(path.c_str(), real.data()) == nullptr || stat(real.data(), &status) != 0 ||
      access(real.data(), W_OK) != 0)
    throw failure(errno);

  const HeldSignals held;
  std::string temporary =
      std::string(real.data(), std::strrchr(real.data(), '/')) + "/.loxc-XXXXXX";
  const int file = mkstemp(temporary.data());
  if (file < 0) throw failure(errno);
  int error = fill(file, bytes, status) ? 0 : errno;
  if (close(file) != 0 && error == 0) error = errno;
  if (error == 0 && std::rename(temporary.c_str(), real.data()) != 0) error = errno;
  if (error == 0) return;
  std::ignore = unlink(temporary.c_str()); // The first error is the one to report.
  throw failure(error);
}

} // namespace lox::tools::format
