// What --verify says of loaded code in which one thing has been broken.
#include "backends/bytecode/backend.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/load/loader.h"
#include "backends/bytecode/verify/data_flow.h"
#include "backends/bytecode/verify/instructions.h"
#include "backends/bytecode/verify/stages.h"
#include "backends/bytecode/vm/handlers.h"
#include "frontend/parser.h"
#include "test/unit/runtime_fixture.h"
#include "test/unit/silent_host.h"

#include <sysexits.h>

namespace lox::bytecode {
namespace {

class LoadedCodeTest : public RuntimeTest {
protected:
  // Loads the first function that `text` declares, which must pass every check.
  void loadFunction(std::string text) {
    const Source& source = source_.emplace("test", std::move(text));
    ASSERT_TRUE(Parser(source, makeEmitter(host_, compiled).get(), {}).parse().empty());
    function = &store.addFunction(compiled.script(), 0);
    load(*function, store);
    enterNested();
  }

  // Moves on to the first function of which the present one makes a closure.
  void enterNested() {
    function = first(Op::MakeClosure).extra.function;
    load(*function, store);
    ASSERT_EQ(fault(), "none");
  }

  Instruction& first(Op op) {
    for (Instruction& instruction : function->code)
      if (instruction.form.op == op) return instruction;
    throw std::logic_error("no such instruction");
  }

  [[nodiscard]] std::string fault() const {
    if (const auto found = validateInstructions(*function, store)) return *found;
    return validateDataFlow(*function).value_or("none");
  }

  // As the slow path would, so that the handlers suit the new form.
  static void setMode(Instruction& instruction, Role role, Mode mode) {
    instruction.form.modes[role] = mode;
    chooseHandlersAround(instruction);
  }

  static void setIndex(Instruction& instruction, Role role, std::uint32_t index) {
    instruction.operands[role].place.offset = index * sizeof(Value);
  }

  CompiledUnit compiled;
  CodeStore store{runtime, {}};
  VmFunction* function = nullptr;

private:
  std::optional<Source> source_;
  SilentHost host_{runtime};
};

TEST_F(LoadedCodeTest, FrameOfTheWrongSize) {
  loadFunction("fun f(a) { return a; }");
  ++function->frameSlots;
  EXPECT_EQ(fault(), "0000: the wrong frame is reserved");
}

TEST_F(LoadedCodeTest, SlotOutsideTheFrame) {
  loadFunction("fun f(a) { return a; }");
  setIndex(first(Op::Move), A, function->frameSlots);
  EXPECT_EQ(fault(), "0001: slot outside the frame");
}

TEST_F(LoadedCodeTest, NoReturnAtTheEnd) {
  loadFunction("fun f(a) { return a; }");
  first(Op::Move).form.modes[C] = Mode::Slot;
  EXPECT_EQ(fault(), "0001: control runs off the end");
}

TEST_F(LoadedCodeTest, ModeThatTheOperationLacks) {
  loadFunction("fun f(a) { return a * a; }");
  setMode(first(Op::Multiply), B, Mode::Cell);
  EXPECT_EQ(fault(), "0001: mode not accepted");
}

TEST_F(LoadedCodeTest, JumpOutOfTheFunction) {
  loadFunction("fun f(a) { if (a) print a; }");
  first(Op::Truthy).operands[C].target = std::to_address(function->code.end());
  EXPECT_EQ(fault(), "0001: jump out of the function");
}

TEST_F(LoadedCodeTest, WrongPropertySite) {
  loadFunction("fun f(a) { a.x = a.y; }");
  Instruction& move = first(Op::Move);
  move.sites[A] = move.sites[C];
  EXPECT_EQ(fault(), "0001: site of another access");
  move.sites[A] = static_cast<std::uint32_t>(store.sites.size());
  EXPECT_EQ(fault(), "0001: no such site");
}

TEST_F(LoadedCodeTest, WrongCapture) {
  loadFunction("fun f(a) { fun g() { return a; } }");
  enterNested();
  setMode(first(Op::Move), A, Mode::CapturedCell);
  EXPECT_EQ(fault(), "0001: a captured cell and a value are confused");
  setIndex(first(Op::Move), A, 1);
  EXPECT_EQ(fault(), "0001: no such capture");
}

TEST_F(LoadedCodeTest, FusedHandlerThatOutlivesAChange) {
  loadFunction("fun f(a) { if (a < 2) return a; }");
  Instruction& second = first(Op::Move);
  second.form.modes[A] = Mode::Constant;
  chooseHandler(second);
  EXPECT_EQ(validateAround(second, *function, store), "0001: handler of another form");
  chooseHandlersAround(second);
  EXPECT_EQ(fault(), "none");
}

TEST_F(LoadedCodeTest, SlotWrittenOnOnePathOnly) {
  loadFunction("fun f(a) { print a ? 1 : 2; }");
  setIndex(first(Op::Move), C, 1);
  EXPECT_EQ(fault(), "0005: nothing in the slot");
}

TEST_F(LoadedCodeTest, CellReadAsAValue) {
  loadFunction("fun f(a) { fun g() { a = 1; } print a; }");
  setMode(first(Op::Print), A, Mode::Slot);
  EXPECT_EQ(fault(), "0003: a cell and a value are confused");
}

TEST_F(LoadedCodeTest, RegisterReadAcrossACall) {
  loadFunction("fun f(a) { return a * a - a(); }");
  setMode(first(Op::Subtract), A, Mode::Under);
  EXPECT_EQ(fault(), "0003: nothing in under");
}

TEST_F(LoadedCodeTest, ObjectWaitingInARegister) {
  loadFunction("fun f(a) { return (a + a) + (a + a); }");
  setMode(first(Op::Add), C, Mode::Top);
  EXPECT_EQ(fault(), "0003: nothing in under");
}

TEST_F(LoadedCodeTest, LiveSlotCalledUnwritten) {
  loadFunction("fun f(a) { a(); return a; }");
  first(Op::Call).unwrittenSlots() = 1;
  EXPECT_EQ(fault(), "0002: nothing in the slot");
}

TEST_F(LoadedCodeTest, EachStageEndsTheProcessAtAFault) {
  loadFunction("fun f(a) { return a; }");
  const auto failed = testing::ExitedWithCode(EX_SOFTWARE);
  setIndex(first(Op::Move), A, 2);
  EXPECT_EXIT(verifyLoaded(*function, store), failed,
              "^loxc: --verify found a fault in the VM code of f: 0001: nothing in the slot");
  setIndex(first(Op::Move), A, function->frameSlots);
  EXPECT_EXIT(verifyChange(first(Op::Move), *function, store), failed,
              "in the specialised VM code of f: 0001: slot outside the frame");

  Chunk truncated = *function->chunk;
  truncated.code = truncated.code.first(1);
  compiled.chunks.push_back(&truncated);
  EXPECT_EXIT(verifyCompiled(compiled, runtime), failed,
              "in the bytecode of f: 0000: instruction cut short");
}

TEST_F(LoadedCodeTest, TheOptionTurnsTheChecksOn) {
  RuntimeOptions options = limitedHeap();
  options.verify = true;
  Runtime verifying(options);
  const auto failed = testing::ExitedWithCode(EX_SOFTWARE);

  SilentHost host(verifying);
  const std::unique_ptr<Session> session = backend().start(host);
  Emitter& emitter = session->begin({});
  emitter.beginFunction({}, {});
  emitter.print({});
  emitter.endFunction({}, {});
  EXPECT_EXIT(session->finish(), failed, "in the bytecode of <script>: 0000: stack underflow");

  loadFunction("fun f(a) { return a; }");
  function->arity = 0;
  load(*function, store);
  CodeStore checked(verifying, {});
  EXPECT_EXIT(load(*function, checked), failed, "in the VM code of f: 0001: nothing in the slot");
}

} // namespace
} // namespace lox::bytecode
