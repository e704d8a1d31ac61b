#include "driver/report/report.h"

#include "frontend/utf8.h"

#include <algorithm>

namespace lox::driver {

LineTable::LineTable(const Source& source) : source_(source), starts_{0} {
  const std::string_view text = source.text();
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n') starts_.push_back(at + 1);
    if (continuesCharacter(text[at])) continuations_.push_back(at);
  }
  starts_.push_back(text.size() + 1); // As if a line end followed the text.
}

std::size_t LineTable::charactersBefore(std::size_t offset) const {
  return offset - (std::ranges::lower_bound(continuations_, offset) - continuations_.begin());
}

Place LineTable::locate(const Label& label) const {
  const std::size_t offset = std::min<std::size_t>(label.span.offset, source_.text().size());
  const auto next = std::ranges::upper_bound(starts_, offset);
  const std::size_t start = *std::prev(next);
  const std::string_view text = source_.text().substr(start, *next - start - 1);
  const std::size_t end = std::min(offset + label.span.length, start + text.size());
  return {.path = source_.path(),
          .line = static_cast<std::size_t>(next - starts_.begin()),
          .text = text,
          .begin = offset - start,
          .end = end - start,
          .column = 1 + charactersBefore(offset) - charactersBefore(start),
          .endColumn = 1 + charactersBefore(end) - charactersBefore(start),
          .label = label.text};
}

} // namespace lox::driver
