// Turns an object file into an executable, and leaves no file behind.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lox::jit {

struct Linked {
  std::string bytes;
  std::optional<std::string> failure; // What went wrong, if anything.
};

// Links with the runtime's archive, by running $CXX or else c++.
Linked linkExecutable(std::string_view object);

} // namespace lox::jit
