#include "backends/bytecode/debug/recorder.h"

namespace lox::bytecode {

void DebugRecorder::writePoint(Span span, bool followsCall) {
  ChunkWriter& code = open_.back().code;
  const auto index = static_cast<double>(info_.points.size());
  code.writeIndexed(Opcode::Point, code.addConstant(index), span);
  info_.points.push_back({span.offset, followsCall});
}

void DebugRecorder::beginFunction(const FunctionHeader& header, ChunkWriter& code) {
  FunctionInfo& function = info_.functions.emplace_back();
  if (!open_.empty()) {
    function.outer = &open_.back().info;
    function.offsetInOuter = open_.back().code.offset();
    function.inStaticMethod = function.outer->inStaticMethod;
  }
  if (header.receiver.name == "this")
    function.inStaticMethod = header.kind == FunctionKind::StaticMethod;
  open_.push_back({function, code, {}});
  beginLocal(header.receiver);
}

void DebugRecorder::endFunction(const Chunk& chunk, std::span<const Capture> captures) {
  FunctionInfo& function = open_.back().info;
  for (const Capture& capture : captures) function.captures.push_back(capture.variable.name);
  info_.byChunk[&chunk] = &function;
  open_.pop_back();
}

void DebugRecorder::beginLocal(const Variable& local) {
  if (local.name.empty() || isHidden(local.name)) return;
  auto& [function, code, inScope] = open_.back();
  inScope.push_back(function.locals.size());
  function.locals.push_back({local.name, local.index, code.offset()});
}

void DebugRecorder::endLocals(std::span<const ClosedVariable> locals) {
  if (locals.empty()) return;
  auto& [function, code, inScope] = open_.back();
  const std::uint32_t firstSlot = locals.front().variable.index;
  for (; !inScope.empty() && function.locals[inScope.back()].slot >= firstSlot; inScope.pop_back())
    function.locals[inScope.back()].to = code.offset();
}

} // namespace lox::bytecode
