// Which breakpoints are at each of the program's points.
//
// A breakpoint goes to the first statement that begins on its line or after it. With a column, it
// prefers the last one on its line that begins no further right.
#pragma once

#include "tools/dap/atlas.h"

namespace lox::tools::dap {

class Breakpoints {
public:
  Breakpoints(std::span<const bytecode::Point> points, const Atlas& atlas);

  // Replaces those of the file.
  std::vector<Placement> set(const std::string& path, const std::vector<Breakpoint>& wanted);
  [[nodiscard]] std::span<const Breakpoint> at(std::size_t point) const { return atPoint_[point]; }

private:
  using Statements = std::span<const std::size_t>;

  Placement add(const Source& file, const Breakpoint& breakpoint);
  [[nodiscard]] Statements from(Statements statements, std::uint32_t offset) const;

  std::span<const bytecode::Point> points_;
  const Atlas& atlas_;
  std::map<const Source*, std::vector<std::size_t>> statements_; // Points, in order of place.
  std::vector<std::vector<Breakpoint>> atPoint_;
};

} // namespace lox::tools::dap
