// The first tier: one pass over a Body, with a fixed piece of machine code for each operation.
//
// It compiles a function in microseconds, on its first call. Every value lives in its frame slot
// between steps, so a call can enter or leave this code at any step. Common cases are inline and
// the rest call the runtime; both leave feedback in the sites, and loops and entries count heat.
#pragma once

#include "backends/llvm/baseline/code_space.h"
#include "backends/llvm/ir/program.h"
#include "backends/llvm/x86_64/calling_convention.h"

#include <optional>

namespace lox::jit {

struct BaselineCode {
  std::span<const std::byte> code;
  std::size_t frameBytes = 0;
  std::vector<std::uint32_t> stepOffsets;

  [[nodiscard]] const void* addressOf(StepIndex step) const {
    return code.data() + stepOffsets[step];
  }
};

// Slots run downwards from the frame pointer.
constexpr std::int64_t frameOffsetOf(Slot slot) {
  return -std::int64_t{sizeof(Value)} * (slot + 1);
}

// How optimised code for a loop, given the baseline's frame pointer, hands the call back.
struct LoopResult {
  Value value;        // What the function returns, if it has returned.
  const void* resume; // Otherwise where the baseline goes on, its frame up to date.
};

// What baseline code and the stubs call in the tiers.
struct BaselineHooks {
  // Compiles a function that has never been called. Returns its entry.
  const void* (*firstCall)(Closure* closure);
  void (*hot)(HeatSite* site); // The countdown has gone below zero.
  const void* deoptimise;      // Where the exit stub leads.
};

// Constants that SSE instructions read from memory.
struct alignas(16) BaselineConstants {
  std::uint64_t numberOffset = Value::kNumberOffset;
  std::uint64_t notObjectMask = Value::kNotObjectMask;
  std::uint64_t signBit = std::uint64_t{1} << 63;
  std::uint64_t unused = 0;
};

class Baseline {
public:
  Baseline(Runtime& runtime, BaselineHooks hooks);

  BaselineCode compile(const Routine& routine);
  void discardScript() { scriptSpace_.reset(); }

  // The entry of every function until it is compiled.
  [[nodiscard]] std::span<const std::byte> lazyEntry() const { return lazyEntry_; }
  [[nodiscard]] std::span<const std::byte> resumeStub() const { return resumeStub_; }
  [[nodiscard]] std::span<const std::byte> exitStub() const { return exitStub_; }

  // Finishes a call from `step`, in a new frame that takes `slots`. To a stack trace, that frame
  // was called from `caller` in the frame `outer`.
  Value resume(const BaselineCode& code, StepIndex step, std::span<Value> slots, const Site* caller,
               const CallFrame* outer) const;

private:
  BaselineHooks hooks_;
  const BaselineConstants* constants_;
  CodeSpace space_;
  std::optional<CodeSpace> scriptSpace_; // A script runs once, so its code is kept apart.
  std::span<const std::byte> lazyEntry_;
  std::span<const std::byte> resumeStub_;
  std::span<const std::byte> exitStub_;
};

} // namespace lox::jit
