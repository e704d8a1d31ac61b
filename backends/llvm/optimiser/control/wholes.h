// Whole numbers: doing in integers what Lox does in doubles, with exactly the same results.
//
// A sum, difference or product of Wholes is the double's whenever it is within ranges::kExact and
// is not a negative zero. Each function here either proves both from the operands' ranges or guards
// them. Where neither is cheap the result stays a double; if an index or a remainder then needs it
// whole, `require` works it out again from its parts, and LLVM drops the double if nothing uses it.
#pragma once

#include "backends/llvm/optimiser/control/guards.h"

namespace lox::jit {

class Wholes {
public:
  Wholes(Builder& builder, Flow& flow, Cursor& cursor, Guards& guards, const Request& request)
      : b_(builder), flow_(flow), at_(cursor), guards_(guards), request_(request) {}

  // The current step's result as a Whole, if it can be had without converting anything.
  std::optional<Val> sum(Val left, Val right);
  std::optional<Val> difference(Val left, Val right);
  std::optional<Val> product(Val left, Val right);
  std::optional<Val> quotient(Val left, Val right);
  std::optional<Val> floorOf(Val number);
  // Lets `floorOf` and `require` look into a quotient of the current step's.
  void noteQuotient(Ir quotient);

  struct Demand {
    // What to allow of a number that must be converted: kNarrow, kInt32, kNatural or kExact.
    Range range = ranges::kNarrow;
    Else otherwise = Else::Exit;
    const char* why = "a number was not whole";
    Blame blame; // If the baseline would not record that the number was no such one.
  };
  // The value as a Whole. One that needs no converting may be outside the demand's range.
  Ir require(Val value, const Demand& demand);
  // The same, for a use in which -0 is 0, and which itself tests that the result is in range.
  Ir requireIndex(Val value, Else otherwise);
  // Checks what is not already known of that.
  void requireWithin(Ir whole, Range range, const char* why, Blame blame = {});
  // The same conversion with no guard: the integer, and whether the number is just that.
  std::pair<Ir, Ir> convert(Ir number, Range range);
  Ir isWithin(Ir whole, Range range);

  // Whether something has needed the value, or one computed from it, to be whole.
  [[nodiscard]] bool isInDemand(Ir value) const { return demanded_.contains(value); }

  // Conversions of values from before this block, a loop's header, are made once or not at all.
  const llvm::BasicBlock* loopHeader = nullptr;

private:
  struct Parts {
    std::size_t conversions = 0;
    bool possible = true;
  };

  std::optional<Val> checked(llvm::Instruction::BinaryOps op, Ir left, Ir right, Range range);
  Ir floored(Ir dividend, std::int64_t divisor);
  [[nodiscard]] const llvm::BinaryOperator* flooredQuotientOf(Ir number) const;
  [[nodiscard]] const llvm::BinaryOperator* arithmeticOf(Ir number) const;
  [[nodiscard]] bool isFromOutsideLoop(Ir number) const;
  void weigh(Ir number, std::size_t depth, Parts& parts) const;
  Ir rebuild(Ir number, Range ofLeaves, std::size_t depth, Blame blame);
  Ir rebuildSum(Ir left, Ir right, bool adds, Blame blame); // Or difference.
  Ir rebuildProduct(Ir left, Ir right, Blame blame);
  Ir convertOrLeave(Val value, const Demand& demand);
  void noteDemand(Ir value, std::size_t depth);

  Builder& b_;
  Flow& flow_;
  Cursor& at_;
  Guards& guards_;
  const Request& request_;
  llvm::DenseSet<Ir> demanded_;
  llvm::DenseSet<Ir> quotientsOfWholes_;
};

} // namespace lox::jit
