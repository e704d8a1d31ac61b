// How quick code counts its work, so that the tiers hear when it has stayed hot.
//
// The code's entry and each of its long loops subtract from the Warmth as they start. Each
// subtracts the steps that it runs, on average, before the next does.
#pragma once

#include "backends/llvm/optimiser/control/guards.h"

namespace lox::jit {

class WorkCounter {
public:
  WorkCounter(Builder& builder, Cursor& cursor, Checkpoints& checkpoints, Guards& guards,
              const Request& request)
      : b_(builder), at_(cursor), checkpoints_(checkpoints), guards_(guards), request_(request) {}

  void countEntry(const Site& site);
  // Just inside a loop's header. The loop is left there once better code has come.
  void countTurn();
  void noteStep();
  void closeBefore(StepIndex step); // Of the current activation.
  void finish();

private:
  struct Count {
    llvm::Instruction* subtraction;
    const Activation* activation; // Of a loop, with its last step.
    StepIndex last;
    double frequency;
    double steps = 0;
  };

  void open(Count count, const Site& site);
  void close();

  Builder& b_;
  Cursor& at_;
  Checkpoints& checkpoints_;
  Guards& guards_;
  const Request& request_;
  std::vector<Count> open_;
};

} // namespace lox::jit
