// What the passes need to know of low-level IR, and LLVM's instructions cannot say.
#pragma once

#include "backends/llvm/optimiser/low/alias.h"

#include <llvm/ADT/DenseMap.h>

#include <deque>

namespace llvm {
class BasicBlock;
class Instruction;
class Value;
} // namespace llvm

namespace lox::jit {

using Ir = llvm::Value*;

// The place from which something is known. A guard takes its anchor with it when it moves.
struct Anchor {
  llvm::BasicBlock* block;
};

// Why a load is safe. Null if it is safe wherever its address exists.
using Proof = const Anchor*;

struct Notes {
  struct Load {
    Alias alias;
    Proof proof;
    double frequency; // See Builder::frequency.
  };
  struct Effect {
    Write write;
    std::size_t order; // How many were written before it.
  };

  llvm::DenseMap<const llvm::Instruction*, Load> loads;
  llvm::DenseMap<const llvm::Instruction*, Effect> effects; // Of every store and call.
  std::deque<Anchor> anchors;
};

} // namespace lox::jit
