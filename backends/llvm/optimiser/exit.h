// A way out of optimised code: all that is needed to finish the call in the baseline.
#pragma once

#include "backends/llvm/ir/body.h"

#include <string>
#include <vector>

namespace lox::jit {

struct Version;

struct ExitValue {
  enum class Form : std::uint8_t {
    Constant, // The payload is its bits.
    Boxed,    // The payload is its place in the buffer, as it is for the next two.
    Number,
    Boolean,
    Object, // The payload is its place among the exit's objects.
  };

  Form form = Form::Constant;
  std::uint64_t payload = 0;
};

// An object that optimised code had no need to allocate. It refers only to earlier ones and itself.
struct ExitObject {
  ShapeId shape = 0;
  std::uint32_t bytes = 0;
  const Site* site = nullptr;
  std::vector<ExitValue> words;
};

struct ExitFrame {
  Routine* routine = nullptr;
  // In the innermost frame, the step to run next. In the others, the call that was inlined.
  StepIndex step = 0;
  const Site* caller = nullptr; // Null in the outermost frame.
  std::vector<std::pair<Slot, ExitValue>> slots;
};

struct Exit {
  Version* version = nullptr;
  std::vector<ExitFrame> frames; // Outermost first.
  std::vector<ExitObject> objects;
  const std::uint64_t* buffer = nullptr; // Where the code leaves its live values.
  std::size_t bufferSize = 0;
  bool expected = false;      // Code for a loop has reached the loop's end: nothing went wrong.
  HeatSite* blamed = nullptr; // The loop whose guesses on entry lead here.
  std::vector<std::string> reasons; // For --jit-log: one for each guard that leads here.
  std::vector<bool> logged;
};

} // namespace lox::jit
