// Memory for baseline code. It is never writable and executable at once.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace lox::jit {

class CodeSpace {
public:
  CodeSpace() = default;
  CodeSpace(const CodeSpace&) = delete;
  CodeSpace& operator=(const CodeSpace&) = delete;
  ~CodeSpace();

  // Only on the thread that runs this code, whose pages stop being executable for a moment.
  std::span<const std::byte> add(std::span<const std::uint8_t> code);

private:
  std::vector<std::span<std::byte>> chunks_;
  std::size_t used_ = 0;
};

} // namespace lox::jit
