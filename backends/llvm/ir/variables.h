// Local variables in the IR.
//
// Each starts as a plain alloca, which closures copy. If it turns out to be both captured and
// reassigned, what was emitted for it is patched when its scope closes: the alloca then holds a
// cell made at the declaration, and closures copy that.
#pragma once

#include "backends/llvm/ir/ir_builder.h"
#include "frontend/emitter.h"

#include <unordered_map>

namespace lox::jit {

class Variables {
public:
  explicit Variables(IrModule& module) : module_(module) {}

  void define(IrBuilder& builder, Variable variable, llvm::Value* value, Position position);
  llvm::Value* get(IrBuilder& builder, Variable variable);
  void set(IrBuilder& builder, Variable variable, llvm::Value* value);
  llvm::Value* getCaptured(IrBuilder& builder, Variable variable);
  void setCaptured(IrBuilder& builder, Variable variable, llvm::Value* value, Position position);
  // What a new closure keeps for the variable.
  llvm::Value* capture(IrBuilder& builder, Capture capture, Position position);
  void close(ClosedVariable closed);

private:
  struct Uses {
    llvm::AllocaInst* home = nullptr;
    llvm::StoreInst* declaration = nullptr;
    std::uint32_t site = 0;
    std::vector<llvm::Instruction*> reads;
    std::vector<llvm::StoreInst*> writes;
    llvm::LoadInst* ownCapture = nullptr; // Of a local function that refers to itself.
  };

  llvm::CallInst* captureSlot(IrBuilder& builder, Variable variable);
  void moveToCell(const Uses& uses);

  IrModule& module_;
  std::unordered_map<std::uint32_t, Uses> open_;
};

} // namespace lox::jit
