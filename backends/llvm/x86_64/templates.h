// The machine code for each operation. Every step can be entered at its label with nothing in any
// register, and writes its result last, since that may share a slot with an operand.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/support/entries.h"
#include "backends/llvm/x86_64/assembler.h"

#include <array>
#include <deque>
#include <functional>

namespace lox::jit {

inline constexpr std::array kParameterRegisters{Reg::rdi, Reg::rsi, Reg::rdx,
                                                Reg::rcx, Reg::r8,  Reg::r9};

class Templates {
public:
  Templates(const Routine& routine, BaselineHooks hooks, const BaselineConstants& constants);

  std::span<const std::uint8_t> write();
  [[nodiscard]] std::size_t frameBytes() const { return frameBytes_; }
  [[nodiscard]] std::vector<std::uint32_t> stepOffsets() const;

private:
  // In templates.cpp: the frame, control flow and variables.
  void prologue();
  void beginStep();
  void step();
  void regionStart();
  void global();
  void closure();
  void list();

  // In operator_templates.cpp.
  void arithmetic(Sse op);
  void remainder();
  void takeNarrow(Reg to, const Operand& operand, Label otherwise);
  void negate();
  void noteUnlessWhole(Xmm number, Feedback seen);
  // Each test jumps to `yes` or `no`, or falls through, which means yes.
  void condition(const std::function<void(Label yes, Label no)>& test);
  void truth(bool negated);
  struct Order {
    bool swapped = false; // Whether it asks if the right operand is the greater.
    bool orEqual = false;
    bool negated = false;
  };
  void order(Order order);
  void equality(bool negated);
  void equalNonNumbers(Label same, Label different);
  void index();
  void sequence();
  void loadList(Label otherwise);
  void unbox(Xmm to, const Operand& operand);
  void boxResult();

  // In object_templates.cpp.
  void property();
  void call();
  void construct(Label enter, Label slow);
  void otherClosure(Label enter, Label slow);
  void otherMethod(Label enter, Label slow);
  void invokeSuper();
  void tryBlock();
  void enterCallee(std::span<const Operand> arguments);
  void barrier(Reg object, Reg value);

  // Shared pieces.
  [[nodiscard]] const Step& current() const { return body_.steps[at_]; }
  [[nodiscard]] std::span<const Operand> operands() const { return body_.operandsOf(current()); }
  static RegOrMem slot(Slot slot) { return {Reg::rbp, frameOffsetOf(slot)}; }
  void load(Reg to, const Operand& operand);
  void copy(RegOrMem to, const Operand& operand); // Uses r10.
  void result(Reg from = Reg::rax);
  void loadObject(Reg to, const Operand& operand, Label otherwise);
  void checkKind(Reg object, Kind kind, Label otherwise);
  void note(Feedback seen);
  // After a call that is passed `values` on the stack. If it `finishes` the step, it has taken the
  // operands.
  void mapFrame(std::size_t values = 0, bool finishes = false);
  void callEntry(Entry entry, std::size_t values = 0); // With the site, and the later registers.
  void callGeneric(Entry entry);                       // With the site and the step's operands.
  void callWithValues(Entry entry);
  void jumpUnlessNext(Label target);
  // Code for a rare case, written after the function's last step. Unless it jumps, it ends the
  // step.
  Label aside(std::function<void()> write);

  struct Aside {
    Label label;
    StepIndex step;
    std::function<void()> write;
  };

  const Routine& routine_;
  const Body& body_;
  BaselineHooks hooks_;
  const BaselineConstants& constants_;
  Assembler a_;
  std::vector<Label> steps_;
  std::deque<Aside> asides_;
  std::size_t frameBytes_;
  StepIndex at_ = 0;
  Slot cached_ = kNoSlot;     // The slot whose unboxed value the current step may take from xmm2.
  Slot justCached_ = kNoSlot; // The same for the next step.
};

} // namespace lox::jit
