#include "driver/output.h"

#include "driver/failure.h"
#include "runtime/descriptors.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <filesystem>

namespace lox::driver {
namespace {

bool isSameFile(const struct stat& one, const struct stat& other) {
  return one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}

// This, replaceFile and saveFile return 0 or the error number.
int writeAndClose(int file, std::string_view bytes) {
  const int error = writeAll(file, bytes);
  return close(file) == 0 || error != 0 ? error : errno;
}

int replaceFile(const std::string& path, std::string_view bytes, mode_t mode) {
  const std::string folder = path.substr(0, path.rfind('/') + 1);
  for (int attempt = 0;; ++attempt) {
    const std::string partial = fmt::format("{}.loxc-{}-{}", folder, getpid(), attempt);
    const int file = open(partial.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (file < 0 && errno == EEXIST) continue;
    if (file < 0) return errno;
    int error = writeAndClose(file, bytes);
    if (error == 0 && std::rename(partial.c_str(), path.c_str()) != 0) error = errno;
    if (error != 0) std::ignore = unlink(partial.c_str()); // The first error is the one to report.
    return error;
  }
}

// Where a file that is not there would be made. The path has no loop of links.
std::string pastLinks(std::filesystem::path path) {
  for (std::error_code notALink;;) {
    const std::filesystem::path target = std::filesystem::read_symlink(path, notALink);
    if (notALink) return path.native();
    path = path.parent_path() / target;
  }
}

int saveFile(const std::string& path, std::string_view bytes, mode_t mode) {
  struct stat existing{};
  if (stat(path.c_str(), &existing) != 0)
    return errno == ENOENT ? replaceFile(pastLinks(path), bytes, mode) : errno;
  for (const int stream : {STDOUT_FILENO, STDERR_FILENO}) {
    struct stat status{};
    if (fstat(stream, &status) == 0 && isSameFile(status, existing)) return writeAll(stream, bytes);
  }
  if (!S_ISREG(existing.st_mode)) {
    const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    return file < 0 ? errno : writeAndClose(file, bytes);
  }
  std::array<char, PATH_MAX> target{};
  if (realpath(path.c_str(), target.data()) == nullptr) return errno;
  return replaceFile(target.data(), bytes, mode);
}

} // namespace

void saveOutput(const std::string& path, std::string_view bytes, bool isExecutable) {
  const int error = saveFile(path, bytes, isExecutable ? ACCESSPERMS : DEFFILEMODE);
  if (error != 0)
    throw Failure(EX_IOERR, fmt::format("cannot write '{}': {}", path, std::strerror(error)));
}

void protectSource(const std::string& source, const std::string& output) {
  struct stat read{};
  struct stat written{};
  const int error = source == "-" ? fstat(STDIN_FILENO, &read) : stat(source.c_str(), &read);
  if (error == 0 && S_ISREG(read.st_mode) && stat(output.c_str(), &written) == 0 &&
      isSameFile(read, written))
    misuse(fmt::format("the output '{}' would overwrite the source", output));
}

} // namespace lox::driver
