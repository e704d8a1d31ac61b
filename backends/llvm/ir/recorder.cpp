#include "backends/llvm/ir/recorder.h"

#include "backends/llvm/ir/events.h"
#include "backends/llvm/ir/program.h"
#include "runtime/runtime.h"

#include <bit>

namespace lox::jit {
namespace {

using EventKind = Event::Kind;

Position at(Span span) { return {span.offset, span.length, span.line}; }

Op opFor(BinaryOp op) {
  switch (op) {
  case BinaryOp::Add: return Op::Add;
  case BinaryOp::Subtract: return Op::Subtract;
  case BinaryOp::Multiply: return Op::Multiply;
  case BinaryOp::Divide: return Op::Divide;
  case BinaryOp::Remainder: return Op::Remainder;
  case BinaryOp::Equal: return Op::Equal;
  case BinaryOp::NotEqual: return Op::NotEqual;
  case BinaryOp::Less: return Op::Less;
  case BinaryOp::LessEqual: return Op::LessEqual;
  case BinaryOp::Greater: return Op::Greater;
  case BinaryOp::GreaterEqual: return Op::GreaterEqual;
  case BinaryOp::NotGreater: return Op::NotGreater;
  case BinaryOp::NotLess: return Op::NotLess;
  }
  __builtin_unreachable();
}

class EventRecorder final : public Recorder {
public:
  EventRecorder(Program& program, SourceUnit& unit)
      : program_(program), symbols_(program.runtime.symbols), unit_(unit) {}

  [[nodiscard]] Routine& outermost() const override { return *outermost_; }

  void nil(Span) override { add({EventKind::Nil}); }
  void boolean(bool truth, Span) override {
    add({.kind = EventKind::Boolean, .number = truth ? 1U : 0U});
  }
  void number(double value, Span) override {
    // The other way round, a short number is mostly leading zeros.
    add({.kind = EventKind::Number,
         .number = __builtin_bswap64(std::bit_cast<std::uint64_t>(value))});
  }
  void string(std::string_view text, Span) override {
    add({.kind = EventKind::String, .name = &symbols_[text]});
  }
  void unary(UnaryOp op, Span span) override {
    apply(op == UnaryOp::Negate ? Op::Negate : Op::Not, span, 1);
  }
  void binary(BinaryOp op, Span span) override { apply(opFor(op), span, 2); }
  void list(std::uint32_t size, Span span) override { apply(Op::List, span, size); }
  void getIndex(Span span) override { apply(Op::GetIndex, span, 2); }
  void setIndex(Span span) override { assign(Op::SetIndex, span, 3); }
  void discard(Span) override { add({EventKind::Discard}); }
  void print(Span span) override { apply(Op::Print, span, 1); }
  void duplicate(std::uint32_t count, Span) override {
    add({.kind = EventKind::Duplicate, .number = count});
  }
  void builtin(std::string_view name, Span span) override {
    apply(Op::GetGlobal, span, 0, &symbols_[std::string(kBuiltinPrefix).append(name)]);
  }
  void beginMap(Span span) override {
    builtin("Map", span);
    call(0, span);
  }
  void beginEntry(Span span) override { duplicate(1, span); }
  void endEntry(Span span) override { apply(Op::SetIndex, span, 3); }

  void defineGlobal(Name name, Span span) override {
    Symbol* symbol = symbolOf(name);
    GlobalWrites& writes = program_.noteWrite(symbol->global);
    if (lastClosure_ != nullptr) writes.function = lastClosure_;
    apply(Op::DefineGlobal, span, 1, symbol);
  }
  void getGlobal(Name name, Span span) override { apply(Op::GetGlobal, span, 0, symbolOf(name)); }
  void setGlobal(Name name, Span span) override {
    Symbol* symbol = symbolOf(name);
    program_.noteWrite(symbol->global).assigned = true;
    assign(Op::SetGlobal, span, 1, symbol);
  }
  void defineLocal(Variable local, Span span) override { use(EventKind::DefineLocal, local, span); }
  void getLocal(Variable local, Span) override { use(EventKind::GetLocal, local); }
  void setLocal(Variable local, Span span) override { use(EventKind::SetLocal, local, span); }
  void getCapture(Variable captured, Span) override { use(EventKind::GetCapture, captured); }
  void setCapture(Variable captured, Span span) override {
    use(EventKind::SetCapture, captured, span);
  }
  void endScope(std::span<const ClosedVariable> locals, Span) override {
    for (const ClosedVariable& local : locals)
      if (local.captured && local.reassigned) unit_.cells.insert(local.variable.id);
  }

  void beginLogical(LogicalOp op, Span) override {
    add({op == LogicalOp::And ? EventKind::BeginAnd : EventKind::BeginOr});
  }
  void endLogical(LogicalOp op, Span) override {
    add({op == LogicalOp::And ? EventKind::EndAnd : EventKind::EndOr});
  }
  void beginComma(Span) override { add({EventKind::Discard}); }
  void endComma(Span) override {}
  void beginConditional(Span) override { add({EventKind::BeginThen}); }
  void elseConditional(Span) override { add({EventKind::ElseConditional}); }
  void endConditional(Span) override { add({EventKind::EndConditional}); }
  void beginIf(Span) override { add({EventKind::BeginThen}); }
  void beginElse(Span) override { add({EventKind::BeginElse}); }
  void endIf(Span) override { add({EventKind::EndIf}); }

  void beginLoop(LoopKind, Span span) override {
    add({.kind = EventKind::BeginLoop, .position = at(span)});
  }
  void beginIteration(const Iteration& state, Span span) override {
    use(EventKind::AnnounceStamp, state.stamp);
    use(EventKind::AnnouncePosition, state.position);
    use(EventKind::BeginIteration, state.sequence, span);
  }
  void loopCondition(Span) override { add({EventKind::LoopCondition}); }
  void beginIncrement(Span) override { add({EventKind::BeginIncrement}); }
  void endIncrement(Span) override { add({EventKind::EndIncrement}); }
  void endLoop(Span) override { add({EventKind::EndLoop}); }
  void breakLoop(std::span<const Variable>, Span) override { add({EventKind::Break}); }
  void continueLoop(std::span<const Variable>, Span) override { add({EventKind::Continue}); }

  void beginFunction(const FunctionHeader& header, Span span) override {
    open_.push_back({program_.routines.size(), used_});
    Routine& routine = program_.addRoutine(unit_);
    routine.prototype->name = symbols_[header.name].text;
    routine.label = header.kind == FunctionKind::Script ? "script" : header.name;
    routine.prototype->declaredAt = at(span);
    routine.isInitializer = header.kind == FunctionKind::Initializer;
    if (header.kind == FunctionKind::StaticMethod)
      routine.prototype->role = Function::Role::StaticMethod;
    if (header.kind == FunctionKind::TryBlock) {
      routine.prototype->role = Function::Role::TryBlock;
      routine.label.insert(0, program_.routines[open_[open_.size() - 2].routine].label + ".");
    }
    if (header.receiver.name.empty()) return;
    routine.label.insert(0, std::string(classes_.empty() ? "List" : classes_.back()) + ".");
    use(EventKind::Receiver, header.receiver, span);
  }
  void parameter(Variable variable, Span span) override {
    ++program_.routines[open_.back().routine].prototype->arity;
    use(EventKind::Parameter, variable, span);
  }
  void endFunction(const FunctionSummary& summary, Span span) override {
    add({EventKind::ReturnNothing});
    endScope(summary.locals, span);
    const auto [number, firstByte] = open_.back();
    open_.pop_back();
    Routine& routine = program_.routines[number];
    routine.events.assign(bytes_.data() + firstByte, bytes_.data() + used_);
    used_ = firstByte;
    describe(*routine.prototype, summary);
    if (open_.empty()) {
      outermost_ = &routine;
      return;
    }
    for (const Capture& capture : summary.captures)
      use(capture.isLocal ? EventKind::PassLocal : EventKind::PassCapture, capture.variable, span);
    add({.kind = EventKind::Closure, .number = number, .position = at(span)});
  }
  void returnValue(Span) override { add({EventKind::Return}); }
  void returnNothing(Span) override { add({EventKind::ReturnNothing}); }
  void call(std::uint32_t count, Span span) override { apply(Op::Call, span, count + 1); }

  [[nodiscard]] bool runsTryAsCall() const override { return true; }
  void protectedCall(Span span) override { apply(Op::Try, span, 1); }
  void throwValue(Span span) override { add({.kind = EventKind::Throw, .position = at(span)}); }
  // The statements of an imported file are like any others.
  void beginImport(const Import&, Span) override {}
  void endImport(Span) override {}

  void announceStatic(Span) override {}
  void beginClass(Name name, Span span) override {
    classes_.push_back(name.text);
    apply(Op::Class, span, 0, symbolOf(name));
  }
  void inherit(Variable superclass, Span span) override {
    getLocal(superclass, span);
    apply(Op::Inherit, span, 2);
  }
  void method(Name name, Span span) override {
    add({.kind = EventKind::Method, .name = symbolOf(name), .position = at(span)});
  }
  void endClass(Span) override {
    add({EventKind::Discard});
    classes_.pop_back();
  }
  void getProperty(Name name, Span span) override {
    apply(Op::GetProperty, span, 1, symbolOf(name));
  }
  void setProperty(Name name, Span span) override {
    assign(Op::SetProperty, span, 2, symbolOf(name));
  }
  void getSuper(Name name, Span span) override { apply(Op::GetSuper, span, 2, symbolOf(name)); }
  void invoke(Name name, std::uint32_t count, Span span) override {
    apply(Op::Invoke, span, count + 1, symbolOf(name));
  }
  void invokeSuper(Name name, std::uint32_t count, Span span) override {
    add({.kind = EventKind::InvokeSuper,
         .number = count,
         .name = symbolOf(name),
         .position = at(span)});
  }

private:
  struct OpenFunction {
    std::size_t routine;
    std::size_t firstByte; // Of its events, which follow those of the functions around it.
  };

  Symbol* symbolOf(Name name) { return &symbols_[name.text]; }

  void add(const Event& event) {
    if (used_ + kLongestEvent > bytes_.size()) bytes_.resize(2 * (used_ + kLongestEvent));
    used_ = static_cast<std::size_t>(writeEvent(bytes_.data() + used_, event) - bytes_.data());
    lastClosure_ = event.kind == EventKind::Closure ? &program_.routines[event.number] : nullptr;
  }
  void apply(Op op, Span span, std::uint32_t count, Symbol* name = nullptr) {
    add({.kind = EventKind::Apply, .op = op, .number = count, .name = name, .position = at(span)});
  }
  void assign(Op op, Span span, std::uint32_t count, Symbol* name = nullptr) {
    add({.kind = EventKind::Assign, .op = op, .number = count, .name = name, .position = at(span)});
  }
  void use(EventKind kind, Variable variable, std::optional<Span> span = std::nullopt) {
    add({.kind = kind,
         .number = variable.index,
         .variable = variable.id,
         .name = unit_.keepsNames ? &symbols_[variable.name] : nullptr,
         .position = span ? at(*span) : Position()});
  }

  void describe(Function& function, const FunctionSummary& summary) {
    function.captureCount = static_cast<std::uint32_t>(summary.captures.size());
    const std::span<Symbol*> fields = program_.runtime.arena.zeroed<Symbol*>(summary.fields.size());
    std::ranges::transform(summary.fields, fields.begin(),
                           [&](std::string_view name) { return &symbols_[name]; });
    function.fields = fields;
  }

  Program& program_;
  Symbols& symbols_;
  SourceUnit& unit_;
  std::vector<std::uint8_t> bytes_;
  std::size_t used_ = 0;
  Routine* lastClosure_ = nullptr; // If the last event made one.
  std::vector<OpenFunction> open_;
  std::vector<std::string_view> classes_;
  Routine* outermost_ = nullptr;
};

} // namespace

std::unique_ptr<Recorder> makeRecorder(Program& program, SourceUnit& unit) {
  return std::make_unique<EventRecorder>(program, unit);
}

} // namespace lox::jit
