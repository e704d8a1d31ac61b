// Reading and writing a file that loxc was handed, which another process may have made
// non-blocking. All of this is inline, so that a tool can use it without the runtime.
#pragma once

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace lox {

// Whether a failed read or write should be tried again, after waiting if the file is non-blocking.
inline bool shouldRetry(int file, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{file, event, 0};
  return poll(&request, 1, -1) >= 0 || errno == EINTR;
}

// Returns 0 or the error number.
inline int writeAll(int file, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(file, text.data(), text.size());
    if (written >= 0)
      text.remove_prefix(static_cast<std::size_t>(written));
    else if (!shouldRetry(file, POLLOUT))
      return errno;
  }
  return 0;
}

// Appends the rest of the file to `bytes`. Returns 0 or the error number, which is EFBIG if they
// would come to more than `most`.
inline int readAll(int file, std::string& bytes, std::size_t most = SIZE_MAX) {
  struct stat status{};
  if (::fstat(file, &status) == 0)
    bytes.reserve(std::min(bytes.size() + static_cast<std::size_t>(status.st_size), most));
  for (std::array<char, std::size_t{64} << 10U> chunk;;) {
    const ssize_t count = ::read(file, chunk.data(), chunk.size());
    if (count == 0) return 0;
    if (count < 0 && shouldRetry(file, POLLIN)) continue;
    if (count < 0) return errno;
    if (bytes.size() + static_cast<std::size_t>(count) > most) return EFBIG;
    bytes.append(chunk.data(), static_cast<std::size_t>(count));
  }
}

// The same, for the file at a path.
inline int readAll(const std::string& path, std::string& bytes, std::size_t most = SIZE_MAX) {
  const int file = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return errno;
  const std::unique_ptr<const int, void (*)(const int*)> closer(
      &file, [](const int* opened) { ::close(*opened); });
  return readAll(file, bytes, most);
}

} // namespace lox
