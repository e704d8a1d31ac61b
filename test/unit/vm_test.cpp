// The VM as the REPL uses it: many sources in one session, which may be interrupted.
#include "backends/bytecode/backend.h"
#include "frontend/parser.h"
#include "runtime/natives.h"
#include "test/unit/runtime_fixture.h"
#include "test/unit/silent_host.h"

#include <deque>

namespace lox::bytecode {
namespace {

// Does from inside a program what Ctrl-C does from outside.
Value interrupt(const NativeCall& call) {
  *call.runtime.interruptRequested = true;
  return Value::nil();
}

constexpr NativeInfo kInterrupt{
    "interrupt", {}, types::kNil, effects::writes(Area::Outside), interrupt};

class VmTest : public RuntimeTest {
protected:
  VmTest() {
    runtime.symbols[kInterrupt.name].global.value = Value::object(makeNative(runtime, kInterrupt));
  }

  Emitter& compile(std::string text) {
    const Source& source = sources_.emplace_back("test", std::move(text));
    const auto id = static_cast<std::uint32_t>(sources_.size() - 1);
    Emitter& emitter = session_->begin({id, source.path(), source.text()});
    EXPECT_TRUE(Parser(source, &emitter, {}).parse().empty());
    return emitter;
  }

  Outcome::End run(std::string text) {
    runtime.outcome = {};
    compile(std::move(text));
    session_->finish();
    return runtime.outcome.end;
  }

private:
  std::deque<Source> sources_;
  SilentHost host_{runtime};
  std::unique_ptr<Session> session_ = backend().start(host_);
};

TEST_F(VmTest, CompilingLeavesTheRuntimeAlone) {
  const std::size_t symbols = runtime.symbols.all().size();
  EXPECT_EQ(compile("var name = \"a long literal\"; name.field;").missingEvent(), "");
  EXPECT_EQ(runtime.symbols.all().size(), symbols);
}

TEST_F(VmTest, ALaterSourceCanAssignAGlobalThatLoadedCodeReads) {
  run("var n = 1; fun g() { return 0; } fun f() { return n + g(); } f();");
  run("fun g() { n = 100; return 0; } var root = f();");
  EXPECT_EQ(root().asNumber(), 1);
}

TEST_F(VmTest, LoopsAndCallsCanBeInterrupted) {
  EXPECT_EQ(run("var root = 0; while (true) { root = root + 1; if (root == 9) interrupt(); }"),
            Outcome::End::Interrupted);
  EXPECT_EQ(root().asNumber(), 9);
  EXPECT_EQ(run("fun f() { interrupt(); f(); } f();"), Outcome::End::Interrupted);
  EXPECT_EQ(run("for (var i = 0; i < 3; i = i + 1) root = i;"), Outcome::End::Finished);
}

TEST_F(VmTest, RunsOnAfterLargeFramesHaveMovedTheStackAndOverflowedIt) {
  std::string operands;
  for (int count = 0; count < 60; ++count) operands += "n, ";
  run("fun climb(n) { return n == 0 ? 0 : [" + operands + "climb(n - 1)][60] + 1; }");
  EXPECT_EQ(run("climb(-1);"), Outcome::End::Error);
  EXPECT_EQ(runtime.outcome.error, ErrorId::StackOverflow);
  EXPECT_EQ(runtime.outcome.trace.inner().front().function->unit, 0U);
  EXPECT_EQ(runtime.outcome.trace.outer().back().function->unit, 1U);
  run("var root = climb(1000);");
  EXPECT_EQ(root().asNumber(), 1000);
}

} // namespace
} // namespace lox::bytecode
