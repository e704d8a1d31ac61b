// How quick code counts its work, so that the tiers hear when it has stayed hot.
//
// The code's entry and each of its long loops subtract from the Warmth as they start. Each
// subtracts the steps that it runs, on average, before the next does. The entry of short code
// counts nothing unless full code would be better, because counting is not free.
#pragma once

#include "backends/llvm/optimiser/control/guards.h"

namespace lox::jit {

class WorkCounter {
public:
  WorkCounter(Builder& builder, Cursor& cursor, Checkpoints& checkpoints, Guards& guards,
              const Request& request)
      : b_(builder), at_(cursor), checkpoints_(checkpoints), guards_(guards), request_(request) {}

  void beginEntry();
  // Just inside a loop's header. The loop is left there once better code has come.
  void countTurn();
  void noteStep();
  void noteRoomToImprove() { couldImprove_ = true; }
  void closeBefore(StepIndex step); // Of the current activation.
  // At the start of the code, once the rest has been written.
  void countEntry(const Site& site);

private:
  struct Count {
    llvm::Instruction* subtraction; // These three are of a loop.
    const Activation* activation;
    StepIndex last;
    double frequency;
    double steps = 0;
  };

  llvm::Instruction* subtract(const Site& site, bool leaves);
  void close();

  Builder& b_;
  Cursor& at_;
  Checkpoints& checkpoints_;
  Guards& guards_;
  const Request& request_;
  std::vector<Count> open_;
  bool couldImprove_ = false;
};

} // namespace lox::jit
