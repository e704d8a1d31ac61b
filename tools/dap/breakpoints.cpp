#include "tools/dap/breakpoints.h"

#include <algorithm>

namespace lox::tools::dap {

Breakpoints::Breakpoints(std::span<const bytecode::Point> points, const Atlas& atlas)
    : points_(points), atlas_(atlas), atPoint_(points.size()) {
  for (std::size_t point = 0; point < points.size(); ++point)
    if (!points[point].followsCall) statements_[points[point].place.file].push_back(point);
  for (auto& [file, statements] : statements_)
    std::ranges::sort(statements, {}, [&](std::size_t point) {
      return std::pair(points[point].place.offset, point);
    });
}

std::vector<Placement> Breakpoints::set(const std::string& path,
                                        const std::vector<Breakpoint>& wanted) {
  std::vector<Placement> placed(wanted.size(), {std::nullopt, "The program has no such file."});
  const Source* file = atlas_.fileAt(path);
  if (file == nullptr) return placed;
  for (const std::size_t point : statements_[file]) atPoint_[point].clear();
  for (std::size_t at = 0; at < wanted.size(); ++at) {
    placed[at] = add(*file, wanted[at]);
    if (placed[at].location) placed[at].location->path = path; // As the client spells it.
  }
  return placed;
}

Breakpoints::Statements Breakpoints::from(Statements statements, std::uint32_t offset) const {
  const auto offsetOf = [&](std::size_t point) { return points_[point].place.offset; };
  return {std::ranges::lower_bound(statements, offset, {}, offsetOf), statements.end()};
}

Placement Breakpoints::add(const Source& file, const Breakpoint& breakpoint) {
  const auto lineStart = atlas_.offsetOfLine(file, breakpoint.line);
  if (!lineStart) return {std::nullopt, "The file has no such line."};
  const Statements later = from(statements_[&file], *lineStart);
  if (later.empty()) return {std::nullopt, "No code follows this line."};

  bytecode::Place place = points_[later.front()].place;
  for (const std::size_t point : later) {
    const Location location = atlas_.locate(points_[point].place);
    if (location.line != breakpoint.line || location.column > breakpoint.column.value_or(0)) break;
    place = points_[point].place;
  }

  // Of a `for`'s two points, a condition is for the second, where the loop's variable exists.
  Statements here = from(later, place.offset);
  here = here.first(here.size() - from(here, place.offset + 1).size());
  for (const std::size_t point : breakpoint.condition.empty() ? here : here.last(1))
    atPoint_[point].push_back(breakpoint);
  return {atlas_.locate(place), {}};
}

} // namespace lox::tools::dap
