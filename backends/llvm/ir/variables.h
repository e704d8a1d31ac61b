// The local variables of one function, in its IR.
//
// Each is an alloca, which closures copy. If it is both captured and reassigned, the alloca holds a
// cell that is made at the declaration, and closures copy that.
#pragma once

#include "backends/llvm/ir/events.h"
#include "backends/llvm/ir/ir_builder.h"

namespace lox::jit {

struct SourceUnit;

// Each member is given the event that names the variable.
class Variables {
public:
  Variables(IrBuilder& builder, const SourceUnit& unit) : ir_(builder), unit_(unit) {}

  void define(const Event& variable, llvm::Value* value);
  llvm::Value* get(const Event& variable);
  void set(const Event& variable, llvm::Value* value);
  llvm::Value* getCaptured(const Event& variable);
  void setCaptured(const Event& variable, llvm::Value* value);
  // What a new closure keeps for the variable.
  llvm::Value* passLocal(const Event& variable);
  llvm::Value* passCaptured(const Event& variable);

private:
  [[nodiscard]] bool isCell(const Event& variable) const;
  llvm::Value* load(const Event& variable);
  llvm::Value* contentsOf(const Event& variable, llvm::Value* held);

  IrBuilder& ir_;
  const SourceUnit& unit_;
  llvm::SmallDenseMap<std::uint32_t, llvm::AllocaInst*, 16> homes_;
};

} // namespace lox::jit
