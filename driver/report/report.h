// An error or warning as the rich and JSON printers see it, whether it came from compiling or from
// running.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/source.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace lox::driver {

// A stretch of one line of a source.
struct Place {
  std::string_view path;
  std::size_t line = 0;  // From 1.
  std::string_view text; // The whole line.
  std::size_t begin = 0; // In bytes, into the text.
  std::size_t end = 0;
  std::size_t column = 0; // The same two places in characters, from 1.
  std::size_t endColumn = 0;
  std::string label;
};

// Finds the line and column of a span in one source, without rereading the source for each error.
class LineTable {
public:
  explicit LineTable(const Source& source);

  // A span that runs over several lines is cut at the end of its first.
  [[nodiscard]] Place locate(const Label& label) const;

private:
  [[nodiscard]] std::size_t charactersBefore(std::size_t offset) const;

  const Source& source_;
  std::vector<std::size_t> starts_;
  std::vector<std::uint32_t> continuations_; // The offsets of bytes that begin no character.
};

struct Call {
  std::string_view function; // Empty for the script.
  Place place;
  std::size_t omittedBefore = 0; // Calls that a long trace drops, just inside this one.
};

struct Report {
  enum class Phase : std::uint8_t { Compile, Run };

  Phase phase = Phase::Compile;
  bool isWarning = false;
  std::string code;
  std::string message;
  std::optional<Place> primary;
  std::optional<Place> related;
  std::string help;
  std::vector<Call> stack; // Innermost first.
};

} // namespace lox::driver
