// Replaces a file's contents in one step: whatever happens, it has the old ones or the new.
#pragma once

#include <string>
#include <string_view>

namespace lox::tools::format {

// Follows symbolic links, and keeps the mode and, where the system allows, the owner. Throws a
// Failure if the file or its folder cannot be written, and then leaves nothing behind.
void replaceFile(const std::string& path, std::string_view bytes);

} // namespace lox::tools::format
