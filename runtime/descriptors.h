// Reading and writing a file that loxc was handed, which another process may have made
// non-blocking. All of this is inline, so that a tool can use it without the runtime.
#pragma once

#include <cerrno>
#include <cstddef>
#include <string_view>

#include <poll.h>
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

} // namespace lox
