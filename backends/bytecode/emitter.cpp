#include "backends/bytecode/emitter.h"

#include "backends/bytecode/chunk_writer.h"
#include "backends/bytecode/debug/recorder.h"
#include "frontend/chapter.h"
#include "frontend/limits.h"
#include "frontend/parser.h"

#include <deque>
#include <optional>
#include <utility>

namespace lox::bytecode {
namespace {

using enum Opcode;

// What clox's operands of one and two bytes can hold.
constexpr std::uint32_t kCloxMaxIndex = 0xFF;
constexpr std::uint32_t kCloxMaxDistance = 0xFFFF;

// An operator as bytecode.
struct Encoding {
  Opcode opcode;
  bool negated = false; // Whether an OP_NOT follows.
};

Encoding encode(BinaryOp op) {
  switch (op) {
#define X(id, ...)                                                                                 \
  case BinaryOp::id: return {id};
    LOXC_BINARY_OPERATORS(X)
#undef X
  case BinaryOp::Equal: return {Equal};
  case BinaryOp::NotEqual: return {Equal, true};
  case BinaryOp::NotGreater: return {Greater, true};
  case BinaryOp::NotLess: return {Less, true};
  }
  __builtin_unreachable();
}

Opcode encode(UnaryOp op) {
  switch (op) {
  case UnaryOp::Negate: return Negate;
  case UnaryOp::Not: return Not;
  }
  __builtin_unreachable();
}

Function::Role roleOf(FunctionKind kind) {
  static_assert(kStaticPrefix == Symbols::kStaticQualifier);
  if (kind == FunctionKind::StaticMethod) return Function::Role::StaticMethod;
  return kind == FunctionKind::TryBlock ? Function::Role::TryBlock : Function::Role::Plain;
}

class BytecodeEmitter final : public Emitter {
public:
  BytecodeEmitter(CompiledUnit& compiled, Host* limited, DebugRecorder* recorder,
                  bool isExpression = false)
      : compiled_(compiled), limited_(limited), recorder_(recorder), isExpression_(isExpression) {}

  std::uint32_t announceName(std::string_view text, Span) override { return addConstant(text); }

  // Values and operators.

  void nil(Span span) override { write(Nil, span); }
  void boolean(bool truth, Span span) override { write(truth ? True : False, span); }
  void number(double value, Span span) override { literal(value, span); }
  void string(std::string_view text, Span span) override { literal(text, span); }
  void unary(UnaryOp op, Span span) override { write(encode(op), span); }
  void binary(BinaryOp op, Span span) override {
    const auto [opcode, negated] = encode(op);
    write(opcode, span);
    if (negated) write(Not, span);
  }
  void list(std::uint32_t size, Span span) override { code().writeIndexed(List, size, span); }
  void getIndex(Span span) override { write(GetIndex, span); }
  void setIndex(Span span) override { write(SetIndex, span); }
  void discard(Span span) override { write(Pop, span); }
  void print(Span span) override { write(isExpression_ ? Return : Print, span); }
  void duplicate(std::uint32_t count, Span span) override { write(Duplicate, count, span); }
  void builtin(std::string_view name, Span span) override {
    const std::string global = std::string(kBuiltinPrefix).append(name);
    const std::span<const char> kept = compiled_.pool.keep<const char>(global);
    code().writeIndexed(GetGlobal, addConstant(std::string_view(kept.data(), kept.size())), span);
  }
  void beginMap(Span span) override {
    builtin("Map", span);
    call(0, span);
  }
  void beginEntry(Span span) override { duplicate(1, span); }
  void endEntry(Span span) override {
    setIndex(span);
    discard(span);
  }

  // Variables.

  void defineGlobal(Name name, Span span) override { write(DefineGlobal, name, span); }
  void getGlobal(Name name, Span span) override { write(GetGlobal, name, span); }
  void setGlobal(Name name, Span span) override {
    write(SetGlobal, name, span);
    compiled_.assignedGlobals.push_back(name.text);
  }
  void defineLocal(Variable local, Span) override {
    function_->slots[local.index].definedAt = code().offset();
    if (recorder_ != nullptr) recorder_->beginLocal(local);
  }
  void getLocal(Variable local, Span span) override { write(GetLocal, local.index, span); }
  void setLocal(Variable local, Span span) override { write(SetLocal, local.index, span); }
  void getCapture(Variable outer, Span span) override { write(GetUpvalue, outer.index, span); }
  void setCapture(Variable outer, Span span) override { write(SetUpvalue, outer.index, span); }

  void endScope(std::span<const ClosedVariable> locals, Span span) override {
    endLocals(locals);
    for (auto local = locals.rbegin(); local != locals.rend(); ++local) drop(local->variable, span);
  }

  // Branches.

  void beginLogical(LogicalOp op, Span span) override {
    beginBranch(span, /*pop=*/op == LogicalOp::And);
    if (op == LogicalOp::Or) beginElse(span);
  }
  void endLogical(LogicalOp, Span span) override { endIf(span); }
  void beginComma(Span span) override { write(Pop, span); }
  void endComma(Span) override {}
  void beginConditional(Span span) override { beginIf(span); }
  void elseConditional(Span span) override { beginElse(span); }
  void endConditional(Span span) override { endIf(span); }

  void beginIf(Span span) override { beginBranch(span, /*pop=*/true); }
  void beginElse(Span span) override {
    land(std::exchange(branches_.back(), code().writeJump(Jump, span)));
    write(Pop, span);
  }
  void endIf(Span) override {
    land(branches_.back());
    branches_.pop_back();
  }

  // Loops.

  void beginLoop(LoopKind, Span) override {
    const std::uint32_t here = code().offset();
    loops_.push_back({code().loops.size(), here, std::nullopt, {}});
    code().loops.push_back({here, here, here, here, here});
  }
  void beginIteration(const Iteration& state, Span span) override {
    write(Iterate, span);
    beginLoop(LoopKind::For, span);
    write(HasNext, state.sequence.index, span);
    loopCondition(span);
    write(Next, state.sequence.index, span);
  }
  void loopCondition(Span span) override {
    loops_.back().exit = code().writeJump(JumpIfFalse, span);
    write(Pop, span);
    range().tested = range().increment = range().body = code().offset();
  }
  void beginIncrement(Span span) override {
    range().tested = code().writeJump(Jump, span);
    range().increment = code().offset();
  }
  void endIncrement(Span span) override {
    repeat(span);
    loops_.back().again = range().increment;
    land(range().tested);
    range().body = code().offset();
  }
  void endLoop(Span span) override {
    repeat(span);
    range().end = code().offset();
    if (const auto exit = loops_.back().exit) {
      land(*exit);
      write(Pop, span);
    }
    for (const std::uint32_t jump : loops_.back().breaks) land(jump);
    loops_.pop_back();
  }
  void breakLoop(std::span<const Variable> locals, Span span) override {
    leave(locals, span);
    loops_.back().breaks.push_back(code().writeJump(Jump, span));
  }
  void continueLoop(std::span<const Variable> locals, Span span) override {
    leave(locals, span);
    repeat(span);
  }

  // Functions.

  void beginFunction(const FunctionHeader& header, Span span) override {
    if (depth_ == functions_.size()) functions_.emplace_back();
    function_ = &functions_[depth_++];
    function_->header = header;
    function_->declaredAt = {span.offset, span.length, span.line};
    function_->arity = 0;
    if (recorder_ != nullptr) recorder_->beginFunction(header, code());
  }
  void parameter(Variable local, Span span) override {
    ++function_->arity;
    defineLocal(local, span);
  }
  void endFunction(const FunctionSummary& summary, Span span) override {
    if (!isExpression_) returnNothing(span);
    endLocals(summary.locals);
    Chunk& chunk = code().finish(compiled_);
    chunk.name = function_->header.name;
    chunk.role = roleOf(function_->header.kind);
    chunk.declaredAt = function_->declaredAt;
    chunk.isExpression = isExpression_;
    chunk.arity = function_->arity;
    chunk.captureCount = static_cast<std::uint32_t>(summary.captures.size());
    chunk.fields = compiled_.pool.keep(summary.fields);
    if (recorder_ != nullptr) recorder_->endFunction(chunk, summary.captures);
    if (--depth_ == 0) return;

    function_ = &functions_[depth_ - 1];
    code().writeIndexed(Closure, addConstant(&chunk), span);
    for (const auto& [variable, isLocal] : summary.captures) {
      code().writeByte(isLocal ? 1 : 0);
      code().writeByte(variable.index);
      if (isLocal) function_->slots[variable.index].lastCaptured = variable.id;
    }
  }
  void returnValue(Span span) override { write(Return, span); }
  void returnNothing(Span span) override {
    if (function_->header.kind == FunctionKind::Initializer)
      write(GetLocal, 0, span);
    else
      write(Nil, span);
    write(Return, span);
  }
  void call(std::uint32_t count, Span span) override {
    write(Call, span);
    endCall(count, span);
  }

  // Exceptions, and imports, whose statements are like any others.

  [[nodiscard]] bool runsTryAsCall() const override { return true; }
  void protectedCall(Span span) override { write(Try, span); }
  void throwValue(Span span) override { write(Throw, span); }
  void beginImport(const Import&, Span) override {}
  void endImport(Span) override {}

  // Classes.

  void announceStatic(Span) override {}
  void beginClass(Name name, Span span) override { write(Class, name, span); }
  void inherit(Variable, Span span) override { write(Inherit, span); }
  void method(Name name, Span span) override { write(Method, name, span); }
  void endClass(Span span) override { write(Pop, span); }
  void getProperty(Name name, Span span) override { write(GetProperty, name, span); }
  void setProperty(Name name, Span span) override { write(SetProperty, name, span); }
  void getSuper(Name name, Span span) override { write(GetSuper, name, span); }
  void invoke(Name name, std::uint32_t count, Span span) override {
    write(Invoke, name, span);
    endCall(count, span);
  }
  void invokeSuper(Name name, std::uint32_t count, Span span) override {
    write(SuperInvoke, name, span);
    endCall(count, span);
  }

private:
  struct Slot {
    std::uint32_t definedAt = 0;
    std::optional<std::uint32_t> lastCaptured; // The id of a variable that has had this slot.
  };
  struct OpenFunction {
    ChunkWriter code;
    FunctionHeader header;
    Position declaredAt;
    std::uint32_t arity = 0;
    std::array<Slot, kMaxLocals> slots;
  };
  struct OpenLoop {
    std::size_t range;
    std::uint32_t again; // Where the next turn begins.
    std::optional<std::uint32_t> exit;
    std::vector<std::uint32_t> breaks;
  };

  ChunkWriter& code() { return function_->code; }
  LoopRange& range() { return code().loops[loops_.back().range]; }

  void write(Opcode opcode, Span span) { code().write(opcode, span); }
  void write(Opcode opcode, Name name, Span span) {
    code().writeIndexed(opcode, name.handle, span);
  }
  void write(Opcode opcode, std::uint32_t byte, Span span) {
    write(opcode, span);
    code().writeByte(byte);
  }
  void endCall(std::uint32_t arguments, Span span) {
    code().writeByte(arguments);
    if (recorder_ != nullptr) recorder_->afterCall(span);
  }
  void literal(bytecode::Constant value, Span span) {
    code().writeIndexed(Opcode::Constant, addConstant(value), span);
  }
  std::uint32_t addConstant(bytecode::Constant constant) {
    const std::uint32_t index = code().addConstant(constant);
    if (index > kCloxMaxIndex) exceed("Too many constants in one chunk.");
    return index;
  }

  void beginBranch(Span span, bool pop) {
    branches_.push_back(code().writeJump(JumpIfFalse, span));
    if (pop) write(Pop, span);
  }
  void land(std::uint32_t jump) {
    if (code().aim(jump, code().offset()) > kCloxMaxDistance) exceed("Too much code to jump over.");
  }
  void repeat(Span span) {
    if (code().aim(code().writeJump(Loop, span), loops_.back().again) > kCloxMaxDistance)
      exceed("Loop body too large.");
  }
  void exceed(std::string_view limit) {
    if (Host* host = std::exchange(limited_, nullptr)) host->reject(limit);
  }

  void drop(const Variable& local, Span span) {
    write(function_->slots[local.index].lastCaptured == local.id ? CloseUpvalue : Pop, span);
  }
  void leave(std::span<const Variable> locals, Span span) {
    for (auto local = locals.rbegin(); local != locals.rend(); ++local) drop(*local, span);
  }
  void endLocals(std::span<const ClosedVariable> locals) {
    for (const auto& [variable, captured, reassigned] : locals)
      if (captured && (reassigned || (recorder_ != nullptr && isAssignable(variable.name))))
        code().cells.push_back(
            {function_->slots[variable.index].definedAt, code().offset(), variable.index});
    if (recorder_ != nullptr) recorder_->endLocals(locals);
  }

  CompiledUnit& compiled_;
  Host* limited_; // Hears of the first of clox's limits that is passed. Null if they do not apply.
  DebugRecorder* const recorder_; // Null without a debugger.
  const bool isExpression_;       // See Chunk.

  std::deque<OpenFunction> functions_; // The first `depth_` are open; the rest await reuse.
  std::size_t depth_ = 0;
  OpenFunction* function_ = nullptr;
  std::vector<std::uint32_t> branches_; // Jumps that await their targets.
  std::vector<OpenLoop> loops_;
};

} // namespace

std::unique_ptr<Emitter> makeEmitter(Host& host, CompiledUnit& compiled) {
  Host* limited = host.dialect() == Dialect::Clox ? &host : nullptr;
  const bool isExpression = host.option(kChapterOption).has_value();
  return std::make_unique<BytecodeEmitter>(compiled, limited, nullptr, isExpression);
}

std::unique_ptr<Emitter> makeEmitter(CompiledUnit& compiled, DebugRecorder& recorder) {
  return std::make_unique<BytecodeEmitter>(compiled, nullptr, &recorder);
}

std::unique_ptr<CompiledUnit> compileLibraryMethod(const Source& source) {
  auto compiled = std::make_unique<CompiledUnit>();
  BytecodeEmitter emitter(*compiled, nullptr, nullptr);
  Parser(source, &emitter, {}).parseLibraryMethod();
  return compiled;
}

} // namespace lox::bytecode
