// How loxc gives up when the system denies it something other than plain memory.
#pragma once

#include <cstring>
#include <new>
#include <string>

namespace lox {

// It is a std::bad_alloc, so whatever can go on without the memory goes on without this. Whatever
// cannot reports what(), and exits as for want of memory.
class Refusal : public std::bad_alloc {
public:
  // `error` is a value of errno.
  Refusal(const std::string& thing, int error)
      : message_("the system refuses " + thing + ": " + std::strerror(error)) {}

  [[nodiscard]] const char* what() const noexcept override { return message_.c_str(); }

private:
  std::string message_;
};

} // namespace lox
