// What the runner needs of the file system. Each function throws a Failure that names the cause.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace lox::tools::test {

// The .lox files that are at or under `path`, in order. Links to folders below it are not followed.
std::vector<std::filesystem::path> findLoxFiles(const std::filesystem::path& path);

// This one throws a BadTest instead.
std::string readTestFile(const std::filesystem::path& file);

void writeFile(const std::string& file, std::string_view text);
void makeFolder(const std::filesystem::path& folder);
std::filesystem::path makeTemporaryFolder();

} // namespace lox::tools::test
