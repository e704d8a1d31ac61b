// The file in which the REPL keeps its entries, in libedit's format: a header, then one a line.
//
// libedit would write the whole file each time and set its mode. Here an entry is only appended, so
// any number of REPLs can share the file. Anything but a regular file that is empty or has the
// header is left as it is, and so is the mode and owner of every file that already exists.
#pragma once

#include <cstddef>
#include <functional>
#include <string>
#include <string_view>

namespace lox::driver {

class HistoryFile {
public:
  static constexpr int kMostEntries = 10'000;

  HistoryFile(); // The one that the environment names.

  [[nodiscard]] const std::string& path() const { return path_; }
  // If there is a history, drops all but its last kMostEntries and calls `read` while no other REPL
  // is writing. Returns false if the file holds something else.
  bool load(const std::function<void()>& read) const;
  // Does nothing if it cannot: a REPL works without its history.
  void append(std::string_view entry) const;

private:
  std::string path_;
};

} // namespace lox::driver
