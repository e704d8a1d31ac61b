// The variables of one call in progress, which may be spread over several of the VM's frames: one
// for the function, and one above it for each `try` whose block is running.
#pragma once

#include "backends/bytecode/debug/debug_info.h"
#include "backends/bytecode/vm/interpreter.h"

namespace lox::bytecode {

struct Binding {
  enum class Kind : std::uint8_t {
    Local,
    Capture,
    OutOfReach, // The source could name it here, but does not, so the closure lacks it.
  };

  std::string_view name;
  Kind kind;
  Value* home; // It holds the value or its Cell. Running any code may move it.
};

inline Value valueAt(Value home) { return is<Cell>(home) ? as<Cell>(home)->value : home; }

// The frame of the function that `frame` is part of.
inline const Frame* ownerOf(const Frame* frame) {
  while (frame->closure->function->role == Function::Role::TryBlock) --frame;
  return frame;
}

class CallView {
public:
  // With a null frame, it is a call that has no variables.
  CallView(const Interpreter& vm, const DebugInfo& info, const Frame* innermost)
      : vm_(vm), info_(info), innermost_(innermost) {}

  // What each name means, from the innermost scope outwards.
  [[nodiscard]] std::vector<Binding> bindings() const;
  [[nodiscard]] bool inStaticMethod() const;

private:
  [[nodiscard]] const FunctionInfo& functionIn(const Frame* frame) const;

  const Interpreter& vm_;
  const DebugInfo& info_;
  const Frame* innermost_;
};

} // namespace lox::bytecode
