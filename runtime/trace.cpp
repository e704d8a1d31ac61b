#include "runtime/trace.h"

#include <algorithm>
#include <utility>

namespace lox {
namespace {

const ImportedFile* fileAt(const ImportedFiles& files, std::uint32_t unit, std::uint32_t offset) {
  const auto after =
      std::ranges::upper_bound(files, std::pair(unit, offset), {}, [](const ImportedFile& file) {
        return std::pair(file.unit, file.base);
      });
  return after != files.begin() && std::prev(after)->unit == unit ? &*std::prev(after) : nullptr;
}

} // namespace

TraceFrame locate(const Function& function, Position position, const ImportedFiles& files) {
  const ImportedFile* file = fileAt(files, function.unit, position.offset);
  if (file != nullptr) position.offset -= file->base;
  return {&function, position, file};
}

void Trace::add(const Function& function, Position position, const ImportedFiles& files) {
  if (function.role == Function::Role::Library) return;
  position = std::exchange(inTryBlock_, std::nullopt).value_or(position);
  if (function.role == Function::Role::TryBlock) {
    inTryBlock_ = position;
    return;
  }
  // The top level of an imported file reads as if its `import` had called it.
  for (;;) {
    const TraceFrame frame = locate(function, position, files);
    keep(frame);
    if (frame.file == nullptr || !function.name.empty()) return;
    position = frame.file->importedAt;
  }
}

void Trace::keep(const TraceFrame& frame) {
  (inner_.size() < kFramesAtEachEnd ? inner_ : outer_).push_back(frame);
  if (outer_.size() <= kFramesAtEachEnd) return;
  outer_.pop_front();
  ++omitted_;
}

} // namespace lox
