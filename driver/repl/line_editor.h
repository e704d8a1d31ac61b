// Reads lines from a terminal with editing, saved history and completion, by way of libedit.
//
// libedit and the libraries under it are opened only here, so that running a file never loads them.
#pragma once

#include "runtime/streams.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace lox::driver {

struct Line {
  enum class Kind : std::uint8_t { Text, Interrupted, End };

  Kind kind = Kind::Text;
  std::string text; // Without its line end.
};

class LineEditor {
public:
  // Gives every name that could follow `before`, which is the line up to the word being typed.
  using Vocabulary = std::function<std::vector<std::string_view>(std::string_view before)>;

  // Null if libedit is not installed.
  static std::unique_ptr<LineEditor> open(Streams::Files files, Vocabulary vocabulary);

  virtual ~LineEditor() = default;
  virtual Line read(std::string_view prompt) = 0;
  // Adds to the history. All the lines of an entry are recalled together.
  virtual void remember(const std::string& entry) = 0;
  // Whether keys are arriving faster than anyone types.
  [[nodiscard]] virtual bool isPasting() const = 0;
};

} // namespace lox::driver
