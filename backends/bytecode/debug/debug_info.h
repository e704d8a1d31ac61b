// What a debugger must know of compiled code, and an ordinary run does not record.
#pragma once

#include "backends/bytecode/chunk.h"

#include <deque>
#include <limits>
#include <unordered_map>
#include <vector>

namespace lox::bytecode {

// Where an OP_POINT is. Its constant is an index among these. Every local is in its slot there.
struct PointInfo {
  std::uint32_t offset; // In the source, as an event gives it.
  bool followsCall;     // Otherwise a statement begins here.
};

// A local that has a name, from its definition to the end of its scope.
struct LocalInfo {
  std::string_view name;
  std::uint32_t slot;
  std::uint32_t from;
  std::uint32_t to = std::numeric_limits<std::uint32_t>::max();

  [[nodiscard]] bool covers(std::uint32_t offset) const { return from <= offset && offset < to; }
};

struct FunctionInfo {
  std::vector<LocalInfo> locals; // In order of definition.
  std::vector<std::string_view> captures;
  const FunctionInfo* outer = nullptr;
  std::uint32_t offsetInOuter = 0; // That of its OP_CLOSURE.
  bool inStaticMethod = false;
};

struct DebugInfo {
  std::vector<PointInfo> points;
  std::deque<FunctionInfo> functions;
  std::unordered_map<const Chunk*, const FunctionInfo*> byChunk;
};

// A debugger may assign to such a variable, so a closure must share it and not copy it.
constexpr bool isAssignable(std::string_view name) { return name != "this" && name != "super"; }

} // namespace lox::bytecode
