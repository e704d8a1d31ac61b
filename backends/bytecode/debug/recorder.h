// Fills a DebugInfo as the emitter works, and writes the OP_POINTs at which a debugger can stop.
#pragma once

#include "backends/bytecode/chunk_writer.h"
#include "backends/bytecode/debug/debug_info.h"
#include "frontend/parser.h"

namespace lox::bytecode {

class DebugRecorder final : public PointListener {
public:
  explicit DebugRecorder(DebugInfo& info) : info_(info) {}

  void point(Span firstToken) override { writePoint(firstToken, /*followsCall=*/false); }

  // The emitter calls the rest.
  void afterCall(Span span) { writePoint(span, /*followsCall=*/true); }
  void beginFunction(const FunctionHeader& header, ChunkWriter& code);
  void endFunction(const Chunk& chunk, std::span<const Capture> captures);
  void beginLocal(const Variable& local);
  void endLocals(std::span<const ClosedVariable> locals);

private:
  struct OpenFunction {
    FunctionInfo& info;
    ChunkWriter& code;
    std::vector<std::size_t> inScope; // Indices among its locals.
  };

  void writePoint(Span span, bool followsCall);

  DebugInfo& info_;
  std::vector<OpenFunction> open_;
};

} // namespace lox::bytecode
