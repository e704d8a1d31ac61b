#include "driver/input.h"

#include "driver/failure.h"
#include "frontend/limits.h"
#include "runtime/descriptors.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <sysexits.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstring>
#include <memory>

namespace lox::driver {
namespace {

[[noreturn]] void cannotRead(const std::string& path, int error) {
  throw Failure(EX_IOERR, fmt::format("cannot read '{}': {}", path, std::strerror(error)));
}

std::string readAll(int descriptor, const std::string& path) {
  std::string bytes;
  struct stat status{};
  if (fstat(descriptor, &status) == 0) {
    bytes.reserve(std::min(static_cast<std::size_t>(status.st_size), kMaxSourceBytes));
  }
  std::array<char, std::size_t{64} << 10U> chunk;
  for (;;) {
    const ssize_t count = read(descriptor, chunk.data(), chunk.size());
    if (count == 0) return bytes;
    if (count < 0 && shouldRetry(descriptor, POLLIN)) continue;
    if (count < 0) cannotRead(path, errno);
    if (bytes.size() + count > kMaxSourceBytes) cannotRead(path, EFBIG);
    bytes.append(chunk.data(), count);
  }
}

} // namespace

std::string readFileBytes(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) cannotRead(path, errno);
  const auto closeFile = [](const int* file) { close(*file); };
  const std::unique_ptr<const int, decltype(closeFile)> closer(&descriptor);
  return readAll(descriptor, path);
}

std::string readInputBytes(int descriptor) { return readAll(descriptor, kInputPath); }

Source readFile(const std::string& path) { return {path, readFileBytes(path)}; }

Source readInput(int descriptor) { return {kInputPath, readInputBytes(descriptor)}; }

} // namespace lox::driver
