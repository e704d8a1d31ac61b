// The calls in progress at an error, as the program's author knows them.
#pragma once

#include "runtime/function.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <optional>
#include <string_view>

namespace lox {

// An imported file is compiled as part of the unit that first imports it, at offsets beyond that
// unit's own text.
struct ImportedFile {
  std::uint32_t unit = 0;
  std::uint32_t base = 0; // The offset of its first byte.
  std::string_view path;
  Position importedAt;
};

using ImportedFiles = std::deque<ImportedFile>; // In order of unit, and then of base.

struct TraceFrame {
  const Function* function = nullptr;
  Position position;                  // Within its own file.
  const ImportedFile* file = nullptr; // Null for the unit's own text.
};

// `position` is as the function's code has it.
TraceFrame locate(const Function& function, Position position, const ImportedFiles& files);

// A long trace keeps its two ends.
class Trace {
public:
  static constexpr std::size_t kFramesAtEachEnd = 32; // Together, as deep as clox goes.

  // Each frame that the backend has, innermost first.
  void add(const Function& function, Position position, const ImportedFiles& files);

  // Where the error is, as soon as enough frames have been added to tell.
  [[nodiscard]] std::optional<Position> origin() const {
    return inner_.empty() ? inTryBlock_ : inner_.front().position;
  }
  [[nodiscard]] const std::deque<TraceFrame>& inner() const { return inner_; }
  [[nodiscard]] std::size_t omitted() const { return omitted_; }
  [[nodiscard]] const std::deque<TraceFrame>& outer() const { return outer_; }

private:
  void keep(const TraceFrame& frame);

  std::deque<TraceFrame> inner_;
  std::deque<TraceFrame> outer_;
  std::size_t omitted_ = 0;
  std::optional<Position> inTryBlock_; // It stands for that of the next frame.
};

} // namespace lox
