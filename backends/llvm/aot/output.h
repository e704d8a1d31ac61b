// Writing object files and executables. Either the whole file appears or nothing changes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace lox::jit {

// Each returns what went wrong, if anything.
std::optional<std::string> writeObjectFile(std::string_view object, const std::string& path);
// Links with the runtime's archive, by running $CXX or else c++.
std::optional<std::string> writeExecutable(std::string_view object, const std::string& path);

} // namespace lox::jit
