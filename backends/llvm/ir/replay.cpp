#include "backends/llvm/ir/replay.h"

#include "backends/llvm/ir/events.h"
#include "backends/llvm/ir/ir_builder.h"
#include "backends/llvm/ir/program.h"
#include "backends/llvm/ir/variables.h"
#include "runtime/runtime.h"

#include <bit>

namespace lox::jit {
namespace {

using Edges = IrBuilder::Edges;

struct OpenLoop {
  llvm::BasicBlock* header = nullptr;
  Edges toBody;    // While the increment is being read.
  Edges exits;     // The condition's, and each `break`.
  Edges continues; // And the end of the body.
  llvm::BasicBlock* incrementFirst = nullptr;
  llvm::BasicBlock* bodyFirst = nullptr;
};

class Replay {
public:
  Replay(Program& program, Routine& routine, IrModule& module)
      : program_(program), routine_(routine), module_(module),
        ir_(module, module.functionOf(routine)), variables_(ir_, *routine.unit) {}

  llvm::Function& run() {
    llvm::Function& function = *ir_.function();
    function.getArg(Body::kClosure)->setName("closure");
    function.getArg(Body::kReceiver)->setName("receiver");
    bool isInHeader = true;
    for (std::span<const std::uint8_t> rest = routine_.events; !rest.empty();) {
      const Event event = takeEvent(rest, program_.runtime.symbols);
      const bool declares =
          event.kind == Event::Kind::Receiver || event.kind == Event::Kind::Parameter;
      if (!declares && std::exchange(isInHeader, false)) poll(routine_.prototype->declaredAt);
      isLast_ = rest.empty();
      play(event);
    }
    return function;
  }

private:
  void play(const Event& event) {
    using enum Event::Kind;
    switch (event.kind) {
    case Nil: return constant(Literal::Nil);
    case Boolean: return constant(Literal::Boolean, ir_.here().getInt1(event.number != 0));
    case Number: return number(std::bit_cast<double>(__builtin_bswap64(event.number)));
    case String: return constant(Literal::String, module_.text(*event.name));
    case Apply: return apply(event);
    case Assign: return assign(event);
    case Discard: return static_cast<void>(ir_.pop());
    case Duplicate: return duplicate(event.number);

    case Receiver:
      receiver_ = event;
      return variables_.define(event, ir_.function()->getArg(Body::kReceiver));
    case Parameter: return parameter(event);
    case DefineLocal: return variables_.define(event, ir_.pop());
    case GetLocal: return ir_.push(variables_.get(event));
    case SetLocal: return variables_.set(event, ir_.top());
    case GetCapture: return ir_.push(variables_.getCaptured(event));
    case SetCapture: return variables_.setCaptured(event, ir_.top());
    case PassLocal: return ir_.push(variables_.passLocal(event));
    case PassCapture: return ir_.push(variables_.passCaptured(event));
    case Closure: return closure(event);
    case Method: return method(event);
    case InvokeSuper: return invokeSuper(event);

    case BeginAnd: return beginBranch(true, "and");
    case BeginOr: return beginBranch(false, "or");
    case EndAnd: return ir_.keepOpen(takeForward(), false);
    case EndOr: return ir_.keepOpen(takeForward(), true);
    case BeginThen: return beginBranch(true, "then");
    case BeginElse: return beginOtherwise(nullptr);
    case EndIf: return static_cast<void>(ir_.join(withJump(takeForward()), "if.end"));
    case ElseConditional: return beginOtherwise(ir_.pop());
    case EndConditional:
      return ir_.joinValue(withJump(takeForward(), ir_.pop()), "conditional.end");

    case BeginLoop: return beginLoop(event.position);
    case AnnounceStamp: stamp_ = event; return;
    case AnnouncePosition: position_ = event; return;
    case BeginIteration: return beginIteration(event, stamp_, position_);
    case LoopCondition: return loopCondition();
    case BeginIncrement: return beginIncrement();
    case EndIncrement: return endIncrement();
    case EndLoop: return endLoop();
    case Break: return leaveBy(loops_.back().exits);
    case Continue: return leaveBy(loops_.back().continues);
    case Return: return leaveWith(ir_.pop());
    case Throw:
      ir_.call(Op::Throw, {event.position}, ir_.pop());
      return leaveWith(ir_.literal(Literal::Nil)); // It never gets there.
    case ReturnNothing:
      return leaveWith(routine_.isInitializer ? variables_.get(receiver_)
                                              : ir_.literal(Literal::Nil));
    }
  }

  // Values.

  void constant(Literal literal, llvm::ArrayRef<llvm::Value*> operands = {}) {
    ir_.push(ir_.literal(literal, operands));
  }

  void number(double value) {
    constant(Literal::Number, llvm::ConstantFP::get(module_.context, llvm::APFloat(value)));
  }

  // Replaces the operands with the operation's result, if it has one.
  void apply(const Event& event) {
    std::vector<llvm::Value*> operands = ir_.pop(event.number);
    llvm::CallInst* result = hasSite(event.op)
                                 ? ir_.call(event.op, {event.position, event.name}, operands)
                                 : ir_.call(event.op, operands);
    if (event.op == Op::GetGlobal) result->setName(event.name->text);
    if (!result->getType()->isVoidTy()) ir_.push(result);
  }

  void assign(const Event& event) {
    llvm::Value* value = ir_.top();
    apply(event);
    ir_.push(value);
  }

  void duplicate(std::size_t count) {
    const std::vector<llvm::Value*> values = ir_.pop(count);
    for (int copy = 0; copy < 2; ++copy)
      for (llvm::Value* value : values) ir_.push(value);
  }

  // Functions and classes.

  void parameter(const Event& event) {
    llvm::Argument* argument = ir_.function()->getArg(nextArgument_++);
    if (event.name != nullptr) argument->setName(llvm::Twine(event.name->text) + ".argument");
    variables_.define(event, argument);
  }

  void closure(const Event& event) {
    Routine& routine = program_.routines[event.number];
    std::vector<llvm::Value*> operands = ir_.pop(routine.prototype->captureCount);
    ir_.push(ir_.call(Op::Closure, {event.position, nullptr, &routine}, operands));
  }

  void method(const Event& event) {
    llvm::Value* closure = ir_.pop();
    ir_.call(Op::Method, {event.position, event.name}, {ir_.top(), closure});
  }

  void invokeSuper(const Event& event) {
    llvm::Value* superclass = ir_.pop();
    std::vector<llvm::Value*> operands = ir_.pop(event.number + 1);
    operands.insert(operands.begin(), superclass);
    ir_.push(ir_.call(Op::InvokeSuper, {event.position, event.name}, operands));
  }

  void leaveWith(llvm::Value* result) {
    ir_.returnValue(result);
    if (!isLast_) ir_.join({}, "unreachable");
  }

  // Branches.

  // Goes on where the top of the stack has this truth, and keeps the other edges for later.
  void beginBranch(bool truth, const char* name) {
    auto [whenTrue, whenFalse] = ir_.branch();
    ir_.join(truth ? whenTrue : whenFalse, name);
    forward_.push_back(std::move(truth ? whenFalse : whenTrue));
  }

  void beginOtherwise(llvm::Value* value) {
    const Edges whenFalse = std::exchange(forward_.back(), {ir_.jump(value)});
    ir_.join(whenFalse, "else");
  }

  Edges takeForward() {
    Edges edges = std::move(forward_.back());
    forward_.pop_back();
    return edges;
  }

  Edges withJump(Edges edges, llvm::Value* value = nullptr) {
    edges.push_back(ir_.jump(value));
    return edges;
  }

  // Loops.

  void poll(Position position) {
    if (routine_.unit->polls) ir_.call(Op::Poll, SiteDetails{position});
  }

  void beginLoop(Position position) {
    loops_.emplace_back().header = ir_.join({ir_.jump()}, "loop");
    ir_.call(Op::Loop, SiteDetails{position});
    poll(position);
  }

  // As runtime/iteration.h has it, but for counting the item as soon as it has been taken.
  void beginIteration(const Event& sequence, const Event& stamp, const Event& position) {
    const auto get = [&](const Event& variable) { return variables_.get(variable); };
    const auto call = [&](Op op, std::initializer_list<llvm::Value*> operands) {
      return ir_.call(op, {sequence.position}, operands);
    };

    variables_.define(sequence, ir_.pop());
    variables_.define(stamp, call(Op::Stamp, {get(sequence)}));
    number(0);
    variables_.define(position, ir_.pop());
    beginLoop(sequence.position);
    variables_.set(position, call(Op::Seek, {get(sequence), get(stamp), get(position)}));
    ir_.push(call(Op::Less, {get(position), call(Op::Extent, {get(sequence)})}));
    loopCondition();
    ir_.push(call(Op::Element, {get(sequence), get(position)}));
    number(1);
    variables_.set(position, call(Op::Add, {get(position), ir_.pop()}));
  }

  void loopCondition() {
    auto [whenTrue, whenFalse] = ir_.branch();
    loops_.back().exits = std::move(whenFalse);
    ir_.join(whenTrue, "body");
  }

  void beginIncrement() {
    loops_.back().toBody = {ir_.jump()};
    loops_.back().incrementFirst = ir_.join({}, "increment");
  }

  void endIncrement() {
    IrBuilder::aim({ir_.jump()}, loops_.back().header);
    loops_.back().bodyFirst = ir_.join(loops_.back().toBody, "body");
  }

  void endLoop() {
    const OpenLoop done = std::move(loops_.back());
    loops_.pop_back();
    const bool hasIncrement = done.incrementFirst != nullptr;
    IrBuilder::aim(withJump(done.continues), hasIncrement ? done.incrementFirst : done.header);
    // With the increment after the body, every edge but a loop's own goes forward.
    llvm::Function* function = ir_.function();
    if (hasIncrement)
      function->splice(function->end(), function, done.incrementFirst->getIterator(),
                       done.bodyFirst->getIterator());
    ir_.join(done.exits, "loop.end");
  }

  void leaveBy(Edges& edges) {
    edges.push_back(ir_.jump());
    ir_.join({}, "unreachable");
  }

  Program& program_;
  Routine& routine_;
  IrModule& module_;
  IrBuilder ir_;
  Variables variables_;
  // The events that named these variables.
  Event receiver_;
  Event stamp_;
  Event position_;
  unsigned nextArgument_ = Body::kFirstArgument;
  bool isLast_ = false;
  std::vector<Edges> forward_; // For each open `if`, `?:`, `and` and `or`.
  std::vector<OpenLoop> loops_;
};

} // namespace

llvm::Function& buildIr(Program& program, Routine& routine, IrModule& module) {
  return Replay(program, routine, module).run();
}

} // namespace lox::jit
