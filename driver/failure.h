// How loxc gives up for a reason that is not the Lox program's.
#pragma once

#include <sysexits.h>

#include <stdexcept>
#include <string>

namespace lox::driver {

// Unwinds to run(), which prints the message and returns the status, one of <sysexits.h>.
class Failure : public std::runtime_error {
public:
  Failure(int status, const std::string& message) : std::runtime_error(message), status_(status) {}

  [[nodiscard]] int status() const { return status_; }

private:
  int status_;
};

[[noreturn]] inline void misuse(const std::string& message) { throw Failure(EX_USAGE, message); }

} // namespace lox::driver
