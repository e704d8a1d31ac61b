#include "backends/llvm/ir/ir_emitter.h"

#include "backends/llvm/ir/ir_builder.h"
#include "backends/llvm/ir/program.h"
#include "backends/llvm/ir/variables.h"
#include "runtime/runtime.h"

#include <optional>

namespace lox::jit {
namespace {

using Edges = IrBuilder::Edges;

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

struct OpenLoop {
  llvm::BasicBlock* header = nullptr;
  Edges toBody;    // While the increment is being read.
  Edges exits;     // The condition's, and each `break`.
  Edges continues; // And the end of the body.
  llvm::BasicBlock* incrementFirst = nullptr;
  llvm::BasicBlock* bodyFirst = nullptr;
};

struct OpenFunction {
  Routine* routine;
  FunctionHeader header;
  Span span;
  std::vector<std::pair<Variable, Span>> parameters;
  std::optional<IrBuilder> builder; // Once the parameters are known.
  std::vector<Edges> forward;       // For each open `if`, `?:`, `and` and `or`.
  std::vector<OpenLoop> loops;
};

class Events final : public IrEmitter {
public:
  Events(Program& program, IrModule& module, std::uint32_t unit, bool polls)
      : program_(program), module_(module), variables_(module), unit_(unit), polls_(polls) {}

  [[nodiscard]] Routine& script() const override { return *script_; }

  void nil(Span) override { constant(Literal::Nil); }
  void boolean(bool truth, Span) override {
    constant(Literal::Boolean, ir().here().getInt1(truth));
  }
  void number(double value, Span) override {
    constant(Literal::Number, llvm::ConstantFP::get(module_.context, llvm::APFloat(value)));
  }
  void string(std::string_view text, Span) override {
    constant(Literal::String, module_.text(text));
  }
  void unary(UnaryOp op, Span span) override {
    if (op == UnaryOp::Negate) return apply(Op::Negate, span, 1);
    ir().push(ir().call(Op::Not, ir().pop()));
  }
  void binary(BinaryOp op, Span span) override { apply(opFor(op), span, 2); }
  void list(std::uint32_t size, Span span) override { apply(Op::List, span, size); }
  void getIndex(Span span) override { apply(Op::GetIndex, span, 2); }
  void setIndex(Span span) override { assign(Op::SetIndex, span, 3); }
  void discard(Span) override { ir().pop(); }
  void print(Span span) override { apply(Op::Print, span, 1); }

  void defineGlobal(Name name, Span span) override {
    const llvm::Value* value = ir().top();
    GlobalWrites& writes = noteWrite(name);
    if (module_.opOf(value) == Op::Closure)
      writes.function = module_.routines[llvm::cast<llvm::Function>(
          llvm::cast<llvm::CallInst>(value)->getArgOperand(1))];
    writes.isClass |= module_.opOf(value) == Op::Class;
    apply(Op::DefineGlobal, span, 1, name);
  }
  void getGlobal(Name name, Span span) override {
    apply(Op::GetGlobal, span, 0, name);
    ir().top()->setName(name.text);
  }
  void setGlobal(Name name, Span span) override {
    noteWrite(name).assigned = true;
    assign(Op::SetGlobal, span, 1, name);
  }
  void defineLocal(Variable variable, Span span) override {
    variables_.define(ir(), variable, ir().pop(), at(span));
  }
  void getLocal(Variable variable, Span) override { ir().push(variables_.get(ir(), variable)); }
  void setLocal(Variable variable, Span) override { variables_.set(ir(), variable, ir().top()); }
  void getCapture(Variable variable, Span) override {
    ir().push(variables_.getCaptured(ir(), variable));
  }
  void setCapture(Variable variable, Span span) override {
    variables_.setCaptured(ir(), variable, ir().top(), at(span));
  }
  void endScope(std::span<const ClosedVariable> locals, Span) override {
    for (const ClosedVariable& local : locals) variables_.close(local);
  }

  void beginLogical(LogicalOp op, Span) override {
    const bool isAnd = op == LogicalOp::And;
    beginBranch(isAnd, isAnd ? "and" : "or");
  }
  void endLogical(LogicalOp op, Span) override {
    ir().keepOpen(takeForward(), op == LogicalOp::Or);
  }
  void beginComma(Span) override { ir().pop(); }
  void endComma(Span) override {}
  void beginConditional(Span) override { beginBranch(true, "then"); }
  void elseConditional(Span) override { beginOtherwise(ir().pop()); }
  void endConditional(Span) override {
    ir().joinValue(withJump(takeForward(), ir().pop()), "conditional.end");
  }
  void beginIf(Span) override { beginBranch(true, "then"); }
  void beginElse(Span) override { beginOtherwise(nullptr); }
  void endIf(Span) override { ir().join(withJump(takeForward()), "if.end"); }

  void beginLoop(LoopKind, Span span) override {
    llvm::BasicBlock* header = ir().join({ir().jump()}, "loop");
    current().loops.emplace_back().header = header;
    ir().call(Op::Loop, at(span));
    if (polls_) ir().call(Op::Poll, at(span));
  }
  void loopCondition(Span) override {
    auto [whenTrue, whenFalse] = ir().branch();
    loop().exits = std::move(whenFalse);
    ir().join(whenTrue, "body");
  }
  void beginIncrement(Span) override {
    loop().toBody = {ir().jump()};
    loop().incrementFirst = ir().join({}, "increment");
  }
  void endIncrement(Span) override {
    IrBuilder::aim({ir().jump()}, loop().header);
    loop().bodyFirst = ir().join(loop().toBody, "body");
  }
  void endLoop(Span) override {
    const OpenLoop done = std::move(loop());
    current().loops.pop_back();
    const bool hasIncrement = done.incrementFirst != nullptr;
    IrBuilder::aim(withJump(done.continues), hasIncrement ? done.incrementFirst : done.header);
    // With the increment after the body, every edge but a loop's own goes forward.
    llvm::Function* function = ir().function();
    if (hasIncrement)
      function->splice(function->end(), function, done.incrementFirst->getIterator(),
                       done.bodyFirst->getIterator());
    ir().join(done.exits, "loop.end");
  }
  void breakLoop(std::span<const Variable>, Span) override { leaveBy(loop().exits); }
  void continueLoop(std::span<const Variable>, Span) override { leaveBy(loop().continues); }

  void beginFunction(const FunctionHeader& header, Span span) override {
    if (!functions_.empty()) ir().here(); // So that functions appear in the order of the source.
    Routine& routine = program_.addRoutine(module_);
    routine.prototype->name = program_.runtime.symbols[header.name].text;
    routine.prototype->unit = unit_;
    routine.label = header.kind == FunctionKind::Script ? "script" : header.name;
    if (hasReceiver(header)) routine.label.insert(0, std::string(classes_.back()) + ".");
    OpenFunction& opened = functions_.emplace_back();
    opened.routine = &routine;
    opened.header = header;
    opened.span = span;
  }
  void parameter(Variable variable, Span span) override {
    current().parameters.emplace_back(variable, span);
  }
  void endFunction(const FunctionSummary& summary, Span span) override {
    ir().returnValue(implicitResult());
    endScope(summary.locals, span);
    Routine& routine = *current().routine;
    describe(*routine.prototype, summary);
    functions_.pop_back();
    if (functions_.empty()) {
      script_ = &routine;
      return;
    }
    std::vector<llvm::Value*> operands{routine.ir};
    for (const Capture& capture : summary.captures)
      operands.push_back(variables_.capture(ir(), capture, at(span)));
    ir().push(ir().call(Op::Closure, at(span), operands));
  }
  void returnValue(Span) override { leaveWith(ir().pop()); }
  void returnNothing(Span) override { leaveWith(implicitResult()); }
  void call(std::uint32_t count, Span span) override { apply(Op::Call, span, count + 1); }

  void beginClass(Name name, Span span) override {
    classes_.push_back(name.text);
    apply(Op::Class, span, 0, name);
  }
  void inherit(Variable superclass, Span span) override {
    getLocal(superclass, span);
    apply(Op::Inherit, span, 2);
  }
  void method(Name name, Span span) override {
    llvm::Value* closure = ir().pop();
    ir().call(Op::Method, at(span), {module_.text(name.text), ir().top(), closure});
  }
  void endClass(Span) override {
    ir().pop();
    classes_.pop_back();
  }
  void getProperty(Name name, Span span) override { apply(Op::GetProperty, span, 1, name); }
  void setProperty(Name name, Span span) override { assign(Op::SetProperty, span, 2, name); }
  void getSuper(Name name, Span span) override { apply(Op::GetSuper, span, 2, name); }
  void invoke(Name name, std::uint32_t count, Span span) override {
    apply(Op::Invoke, span, count + 1, name);
  }
  void invokeSuper(Name name, std::uint32_t count, Span span) override {
    llvm::Value* superclass = ir().pop();
    std::vector<llvm::Value*> operands = ir().pop(count + 1);
    operands.insert(operands.begin(), {module_.text(name.text), superclass});
    ir().push(ir().call(Op::InvokeSuper, at(span), operands));
  }

private:
  static bool hasReceiver(const FunctionHeader& header) {
    return header.kind == FunctionKind::Method || header.kind == FunctionKind::Initializer;
  }

  OpenFunction& current() { return functions_.back(); }
  OpenLoop& loop() { return current().loops.back(); }
  IrBuilder& ir() { return current().builder ? *current().builder : startBody(current()); }

  // Every function is `i64 (i64 closure, i64 this, i64 parameters...)`.
  IrBuilder& startBody(OpenFunction& open) {
    llvm::Type* word = llvm::Type::getInt64Ty(module_.context);
    const std::vector<llvm::Type*> words(open.parameters.size() + 2, word);
    // A class may be called `lox` or `llvm`, and those prefixes are taken.
    std::string name = open.routine->label;
    std::ranges::replace(name, '.', '$');
    llvm::Function* function = open.routine->ir =
        llvm::Function::Create(llvm::FunctionType::get(word, words, false),
                               llvm::Function::ExternalLinkage, name, module_.module);
    module_.routines[function] = open.routine;
    open.routine->prototype->arity = static_cast<std::uint32_t>(open.parameters.size());

    IrBuilder& builder = open.builder.emplace(module_, function);
    function->getArg(0)->setName("closure");
    function->getArg(1)->setName("receiver");
    if (hasReceiver(open.header))
      variables_.define(builder, open.header.receiver, function->getArg(1), at(open.span));
    unsigned index = 2;
    for (const auto& [variable, span] : open.parameters) {
      llvm::Argument* argument = function->getArg(index++);
      argument->setName(llvm::Twine(variable.name) + ".argument");
      variables_.define(builder, variable, argument, at(span));
    }
    if (polls_) builder.call(Op::Poll, at(open.span));
    return builder;
  }

  void describe(Function& function, const FunctionSummary& summary) {
    Runtime& runtime = program_.runtime;
    function.captureCount = static_cast<std::uint32_t>(summary.captures.size());
    const std::span<Symbol*> fields = runtime.arena.zeroed<Symbol*>(summary.fields.size());
    std::ranges::transform(summary.fields, fields.begin(),
                           [&](std::string_view name) { return &runtime.symbols[name]; });
    function.fields = fields;
  }

  GlobalWrites& noteWrite(Name name) {
    return program_.noteWrite(program_.runtime.symbols[name.text].global);
  }

  void constant(Literal literal, llvm::ArrayRef<llvm::Value*> operands = {}) {
    ir().push(ir().literal(literal, operands));
  }

  // Replaces the top `count` operands with the operation's result, if it has one.
  void apply(Op op, Span span, std::size_t count, std::optional<Name> name = std::nullopt) {
    std::vector<llvm::Value*> operands = ir().pop(count);
    if (name) operands.insert(operands.begin(), module_.text(name->text));
    llvm::CallInst* result = ir().call(op, at(span), operands);
    if (!result->getType()->isVoidTy()) ir().push(result);
  }

  // The same for a store, which leaves the value stored.
  void assign(Op op, Span span, std::size_t count, std::optional<Name> name = std::nullopt) {
    llvm::Value* value = ir().top();
    apply(op, span, count, name);
    ir().push(value);
  }

  // Goes on where the top of the stack has this truth, and keeps the other edges for later.
  void beginBranch(bool truth, const char* name) {
    auto [whenTrue, whenFalse] = ir().branch();
    ir().join(truth ? whenTrue : whenFalse, name);
    current().forward.push_back(std::move(truth ? whenFalse : whenTrue));
  }

  void beginOtherwise(llvm::Value* value) {
    const Edges whenFalse = std::exchange(current().forward.back(), {ir().jump(value)});
    ir().join(whenFalse, "else");
  }

  Edges takeForward() {
    Edges edges = std::move(current().forward.back());
    current().forward.pop_back();
    return edges;
  }

  Edges withJump(Edges edges, llvm::Value* value = nullptr) {
    edges.push_back(ir().jump(value));
    return edges;
  }

  void leaveBy(Edges& edges) {
    edges.push_back(ir().jump());
    ir().join({}, "unreachable");
  }

  void leaveWith(llvm::Value* result) {
    ir().returnValue(result);
    ir().join({}, "unreachable");
  }

  llvm::Value* implicitResult() {
    if (current().header.kind != FunctionKind::Initializer) return ir().literal(Literal::Nil);
    return variables_.get(ir(), current().header.receiver);
  }

  Program& program_;
  IrModule& module_;
  Variables variables_;
  std::uint32_t unit_;
  bool polls_;
  std::deque<OpenFunction> functions_;
  std::vector<std::string_view> classes_;
  Routine* script_ = nullptr;
};

} // namespace

std::unique_ptr<IrEmitter> makeIrEmitter(Program& program, IrModule& module, std::uint32_t unit,
                                         bool polls) {
  return std::make_unique<Events>(program, module, unit, polls);
}

} // namespace lox::jit
