// The program's files as an editor knows them: by path, line and column.
#pragma once

#include "backends/bytecode/debug/debugger.h"
#include "tools/dap/debuggee.h"

#include <map>

namespace lox::tools::dap {

class Atlas {
public:
  explicit Atlas(std::span<const Source* const> files);

  // By any path that leads to it. Null if it is none of the program's.
  [[nodiscard]] const Source* fileAt(const std::string& path) const;
  [[nodiscard]] Location locate(bytecode::Place place) const;
  // That of the line's first byte, or nothing if the file has no such line.
  [[nodiscard]] std::optional<std::uint32_t> offsetOfLine(const Source& file,
                                                          std::size_t line) const;

private:
  std::map<const Source*, std::vector<std::uint32_t>> lineStarts_;
  std::map<std::string, const Source*> byRealPath_;
};

} // namespace lox::tools::dap
