// Writes the file that -o names. Each function throws a Failure that names the cause.
#pragma once

#include <string>
#include <string_view>

namespace lox::driver {

// Either the whole file appears, or nothing changes. A link is followed. A device, a pipe or one of
// loxc's own streams cannot be replaced, and is only written to.
void saveOutput(const std::string& path, std::string_view bytes, bool isExecutable);

// Refuses an output that is this source under any name.
void protectSource(const std::string& source, const std::string& output);

} // namespace lox::driver
