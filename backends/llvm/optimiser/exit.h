// A way out of optimised code: all that is needed to finish the call in the baseline.
#pragma once

#include "backends/llvm/ir/body.h"

#include <span>
#include <string>
#include <vector>

namespace lox::jit {

struct Version;

struct ExitValue {
  enum class Form : std::uint8_t {
    Constant, // The payload is its bits.
    Boxed,    // The payload is its place in the buffer, as it is for the next three.
    Number,
    Whole,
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
  std::vector<ExitValue> words; // After the header; of a list, its items.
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
};

// The feedback that a failed guard leaves, for a guess that the baseline does not watch. Every
// guard either has one or fails only on values that the baseline records, so no guess is made
// twice.
struct Blame {
  Feedback* word = nullptr;
  Feedback bits = 0;

  [[nodiscard]] bool isSet() const { return word != nullptr && (*word & bits) != 0; }
  void set() const {
    if (word != nullptr) *word |= bits;
  }
  bool operator==(const Blame&) const = default;
};

// Why a guard left. Only guards that have something to say have one.
struct Reason {
  std::string text; // For --jit-log.
  std::vector<Blame> blames;
  bool isFailure = true; // Otherwise better code has replaced this.

  bool operator==(const Reason&) const = default;
};

// Where leaving code puts what the deoptimiser needs. All optimised code shares one.
struct ExitChannel {
  std::span<std::uint64_t> buffer; // Replaced by a larger one as needed.
  std::uint32_t reason = 0;        // Among the translation's reasons. The deoptimiser resets it.
};

} // namespace lox::jit
