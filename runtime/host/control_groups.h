// The limit that Linux's control groups, of version 1 or 2, put on this process's memory.
#pragma once

#include <cstddef>
#include <optional>
#include <string>

namespace lox {

// The least limit of the process's own group and of those around it, if any can be read. `root` is
// the folder that holds proc/ and sys/.
std::optional<std::size_t> controlGroupMemoryLimit(const std::string& root = "");

} // namespace lox
