// Where a value is, or is to go, as the load step sees it.
#pragma once

#include "backends/bytecode/vm/instruction.h"

namespace lox::bytecode {

struct ValueRef {
  Mode mode = Mode::None;
  bool temporary = false;  // A slot that is read this once.
  std::uint32_t index = 0; // Of a slot or a capture.
  std::uint32_t site = 0;
  Global* global = nullptr;
  Value constant = Value::nil();

  static ValueRef slot(std::uint32_t index) { return {.mode = Mode::Slot, .index = index}; }
  static ValueRef of(Value constant) { return {.mode = Mode::Constant, .constant = constant}; }
  static ValueRef of(Global& global) { return {.mode = Mode::Global, .global = &global}; }

  [[nodiscard]] bool isNumber() const { return mode == Mode::Constant && constant.isNumber(); }
  // Whether both are one slot, or one global.
  [[nodiscard]] bool isSameVariable(const ValueRef& other) const {
    return (mode == Mode::Slot || mode == Mode::Global) && mode == other.mode &&
           index == other.index && global == other.global;
  }
};

} // namespace lox::bytecode
