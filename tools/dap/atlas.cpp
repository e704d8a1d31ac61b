#include "tools/dap/atlas.h"

#include "frontend/modules.h"
#include "frontend/utf8.h"

#include <algorithm>

namespace lox::tools::dap {
namespace {

std::size_t utf16LengthOf(std::string_view text) {
  constexpr unsigned char kLeadOfFourBytes = 0xF0;
  std::size_t units = 0;
  for (const char byte : text)
    if (!continuesCharacter(byte))
      units += static_cast<unsigned char>(byte) < kLeadOfFourBytes ? 1 : 2;
  return units;
}

} // namespace

Atlas::Atlas(std::span<const Source* const> files) {
  for (const Source* file : files) {
    byRealPath_[realPathOf(*file)] = file;
    std::vector<std::uint32_t>& starts = lineStarts_[file] = {0};
    for (std::uint32_t at = 0; at < file->text().size(); ++at)
      if (file->text()[at] == '\n') starts.push_back(at + 1);
  }
}

const Source* Atlas::fileAt(const std::string& path) const {
  const auto found = byRealPath_.find(realPathOf(Source(path, "")));
  return found != byRealPath_.end() ? found->second : nullptr;
}

Location Atlas::locate(bytecode::Place place) const {
  const std::vector<std::uint32_t>& starts = lineStarts_.at(place.file);
  const auto next = std::ranges::upper_bound(starts, place.offset);
  const std::uint32_t start = *std::prev(next);
  return {std::string(place.file->path()), static_cast<std::size_t>(next - starts.begin()),
          1 + utf16LengthOf(place.file->text().substr(start, place.offset - start))};
}

std::optional<std::uint32_t> Atlas::offsetOfLine(const Source& file, std::size_t line) const {
  const std::vector<std::uint32_t>& starts = lineStarts_.at(&file);
  return line >= 1 && line <= starts.size() ? std::optional(starts[line - 1]) : std::nullopt;
}

} // namespace lox::tools::dap
