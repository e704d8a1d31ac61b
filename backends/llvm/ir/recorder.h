// The backend's Emitter. It makes a Routine for each function, and records its events, so that one
// that never runs costs no IR. It also notes what only the whole source shows: who writes each
// global, and which variables need cells.
#pragma once

#include "frontend/emitter.h"

#include <memory>

namespace lox::jit {

class Program;
struct Routine;
struct SourceUnit;

class Recorder : public Emitter {
public:
  // The script, or a method of the library, once its source has been read without error.
  [[nodiscard]] virtual Routine& outermost() const = 0;
};

std::unique_ptr<Recorder> makeRecorder(Program& program, SourceUnit& unit);

} // namespace lox::jit
