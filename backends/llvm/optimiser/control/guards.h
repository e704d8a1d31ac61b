// Checks of what a fast path needs. After one, the code may rely on its condition, and the Proof
// that it returns says from where.
//
// A step makes all its guards before its first visible write, since that drops the checkpoint.
#pragma once

#include "backends/llvm/optimiser/control/checkpoints.h"

#include <llvm/ADT/DenseSet.h>

namespace lox::jit {

// Where a failed check goes.
enum class Else : std::uint8_t {
  // To the baseline. Code that does not speculate has none, and may use this only for what the
  // language itself requires: there a failed check leads to the step's error, and never rejoins.
  Exit,
  SlowPath, // To the step's call of the runtime.
};

// For the passes: a branch whose second successor is an exit.
struct Guard {
  Anchor* anchor;
  Site* site; // Where to record that it must not move. Null if the step has none.
  Reason reason;
  double frequency;
  std::shared_ptr<Checkpoint> checkpoint;
};

class Guards {
public:
  Guards(Builder& builder, Flow& flow, Cursor& cursor, Checkpoints& checkpoints,
         const Request& request)
      : b_(builder), flow_(flow), at_(cursor), checkpoints_(checkpoints), request_(request) {}

  Proof guard(Ir condition, const char* why, Blame blame = {});
  Proof expect(Ir condition, Odds odds = kUsually); // Else takes the slow path.
  Proof require(Ir condition, Else otherwise, const char* why, Blame blame = {});
  void leaveIf(Ir condition); // An exit that is no failure.
  // These two end the path.
  void giveUp(const char* why); // To the baseline if the code speculates, or else the slow path.
  void takeSlowPath();

  Ir requireNumber(Val value, Else otherwise = Else::Exit, Blame blame = {});
  Ir requireObject(Val value, Else otherwise = Else::Exit);
  void requireShape(Val value, ShapeId shape, Else otherwise = Else::Exit);
  void requireKind(Val value, Kind kind, Else otherwise = Else::Exit) {
    requireShape(value, shapeOf(kind), otherwise);
  }
  // `alias` is kFixed if all that is asked of the result is whether it is of some other kind.
  Ir shapeOfObject(Val object, Alias alias = alias::kShapes);
  // A test and no guard, for any kind but Instance.
  Ir isKind(Val object, Kind kind) {
    return b_.isShape(shapeOfObject(object, alias::kFixed), shapeOf(kind));
  }

  // Runs `body` for the first of `count` cases whose test holds, and guards that one does.
  void dispatch(std::size_t count, llvm::function_ref<Ir(std::size_t)> test,
                llvm::function_ref<void(std::size_t, Proof)> body, const char* why);

  [[nodiscard]] bool wasTakenForNumber(Ir value) const { return takenForNumbers_.contains(value); }

  llvm::DenseMap<llvm::Instruction*, Guard> all;

private:
  [[nodiscard]] Reason reasonFor(const char* why, Blame blame) const;
  Proof exitUnless(Ir condition, Reason reason);

  Builder& b_;
  Flow& flow_;
  Cursor& at_;
  Checkpoints& checkpoints_;
  const Request& request_;
  llvm::DenseSet<Ir> takenForNumbers_;
};

} // namespace lox::jit
