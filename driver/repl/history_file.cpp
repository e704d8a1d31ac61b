#include "driver/repl/history_file.h"

#include "runtime/descriptors.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>

namespace lox::driver {
namespace {

constexpr std::string_view kHistoryHeader = "_HiStOrY_V2_\n";

// A regular file, which is locked against other REPLs for as long as this lives.
class LockedFile {
public:
  LockedFile(const std::string& path, int flags) {
    // Merely opening a device or a FIFO can have an effect.
    struct stat status{};
    if (stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) return;
    number_ = open(path.c_str(), flags | O_CLOEXEC | O_NOCTTY | O_NONBLOCK, S_IRUSR | S_IWUSR);
    if (number_ < 0) return;
    isLocked_ = lock();
    isUsable_ = fstat(number_, &status) == 0 && S_ISREG(status.st_mode);
    size_ = static_cast<std::size_t>(status.st_size);
  }
  ~LockedFile() {
    if (number_ >= 0) close(number_);
  }
  LockedFile(const LockedFile&) = delete;
  LockedFile& operator=(const LockedFile&) = delete;

  [[nodiscard]] int number() const { return number_; }
  [[nodiscard]] bool isUsable() const { return isUsable_; }
  [[nodiscard]] bool isLocked() const { return isLocked_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool hasHeader() const { return read(0, kHistoryHeader.size()) == kHistoryHeader; }

  [[nodiscard]] std::string read(std::size_t offset, std::size_t count) const {
    std::string bytes(count, '\0');
    const ssize_t got = pread(number_, bytes.data(), count, static_cast<off_t>(offset));
    bytes.resize(static_cast<std::size_t>(std::max<ssize_t>(got, 0)));
    return bytes;
  }

private:
  // It gives up after a second, since the holder may be a REPL that has been suspended.
  [[nodiscard]] bool lock() const {
    constexpr int kTries = 100;
    constexpr int kPauseMicroseconds = 10'000;
    for (int tries = 1; flock(number_, LOCK_EX | LOCK_NB) != 0; ++tries) {
      if (errno != EWOULDBLOCK || tries == kTries) return false;
      usleep(kPauseMicroseconds);
    }
    return true;
  }

  int number_ = -1;
  bool isUsable_ = false;
  bool isLocked_ = false;
  std::size_t size_ = 0;
};

// In place, so that the file keeps its mode, its owner and its links.
void dropOldest(const std::string& path) {
  const LockedFile file(path, O_RDWR);
  if (!file.isUsable() || !file.isLocked() || !file.hasHeader()) return;
  std::string text = file.read(0, file.size());
  if (text.size() != file.size()) return;
  auto excess = std::ranges::count(text, '\n') - 1 - HistoryFile::kMostEntries;
  if (excess <= 0) return;
  std::size_t kept = kHistoryHeader.size();
  for (; excess > 0; --excess) kept = text.find('\n', kept) + 1;
  text.replace(0, kept, kHistoryHeader);
  if (writeAll(file.number(), text) != 0) return;
  // If this fails the last entries are there twice, and none is lost.
  [[maybe_unused]] const int failed = ftruncate(file.number(), static_cast<off_t>(text.size()));
}

// As libedit's strunvis reads it.
std::string asOneLine(std::string_view entry) {
  std::string line;
  for (const unsigned char byte : entry) {
    if (byte <= ' ' || byte == '\\' || byte == '\x7f')
      line += fmt::format("\\{:03o}", byte);
    else
      line += static_cast<char>(byte);
  }
  return line + '\n';
}

} // namespace

HistoryFile::HistoryFile() {
  if (const char* path = std::getenv("LOXC_HISTORY"))
    path_ = path;
  else if (const char* home = std::getenv("HOME"))
    path_ = std::string(home) + "/.loxc_history";
}

bool HistoryFile::load(const std::function<void()>& read) const {
  dropOldest(path_);
  const LockedFile file(path_, O_RDONLY);
  if (!file.isUsable() || file.size() == 0) return true;
  if (!file.hasHeader()) return false;
  read();
  return true;
}

void HistoryFile::append(std::string_view entry) const {
  const LockedFile file(path_, O_RDWR | O_APPEND | O_CREAT);
  if (!file.isUsable()) return;
  std::string text = asOneLine(entry);
  if (file.size() == 0)
    text.insert(0, kHistoryHeader);
  else if (!file.hasHeader())
    return;
  else if (file.read(file.size() - 1, 1) != "\n") // A full disk cut the last entry short.
    text.insert(0, "\n");
  writeAll(file.number(), text);
}

} // namespace lox::driver
