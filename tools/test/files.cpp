#include "tools/test/files.h"

#include "runtime/descriptors.h"
#include "tools/common/tool.h"
#include "tools/test/expectation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>

namespace lox::tools::test {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void failToWrite(const std::string& path, std::string_view reason) {
  throw Failure(EX_IOERR, fmt::format("cannot write '{}': {}", path, reason));
}

// Reading a pipe or a device might never end. A broken link counts, so that it fails as a test.
bool isLoxFile(const fs::path& path) {
  std::error_code error;
  return path.extension() == ".lox" && (fs::is_regular_file(path, error) || error);
}

void addLoxFilesUnder(const fs::path& folder, std::vector<fs::path>& files) {
  std::error_code error;
  for (fs::directory_iterator next(folder, error); next != fs::directory_iterator();
       next.increment(error)) {
    std::error_code ignored;
    if (fs::is_directory(next->symlink_status(ignored))) {
      addLoxFilesUnder(next->path(), files);
    } else if (isLoxFile(next->path())) {
      files.push_back(next->path());
    }
  }
  if (!error) return;
  throw Failure(EX_IOERR, fmt::format("cannot read '{}': {}", folder.native(), error.message()));
}

} // namespace

std::vector<fs::path> findLoxFiles(const fs::path& path) {
  std::error_code error;
  const bool isFolder = fs::is_directory(path, error);
  if (error) misuse(fmt::format("cannot find tests in '{}': {}", path.native(), error.message()));
  std::vector<fs::path> files;
  if (isFolder) {
    addLoxFilesUnder(path, files);
  } else if (isLoxFile(path)) {
    files.push_back(path);
  }
  std::ranges::sort(files);
  return files;
}

std::string readTestFile(const fs::path& file) {
  std::string text;
  if (const int error = readAll(file.native(), text))
    throw BadTest(fmt::format("it cannot be read: {}", std::strerror(error)));
  return text;
}

void writeFile(const std::string& file, std::string_view text) {
  std::FILE* stream = std::fopen(file.c_str(), "wb");
  if (stream == nullptr) failToWrite(file, std::strerror(errno));
  const bool isWhole = std::fwrite(text.data(), 1, text.size(), stream) == text.size();
  if (std::fclose(stream) != 0 || !isWhole) failToWrite(file, std::strerror(errno));
}

void makeFolder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) failToWrite(folder, error.message());
}

fs::path makeTemporaryFolder() {
  const char* parent = std::getenv("TMPDIR");
  if (parent == nullptr || *parent == '\0') parent = "/tmp";
  std::string folder = fmt::format("{}/loxc-test-XXXXXX", parent);
  if (mkdtemp(folder.data()) == nullptr) failToWrite(parent, std::strerror(errno));
  return folder;
}

} // namespace lox::tools::test
