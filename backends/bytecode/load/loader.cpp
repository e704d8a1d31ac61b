#include "backends/bytecode/load/loader.h"

#include "backends/bytecode/load/object_loader.h"
#include "backends/bytecode/load/operator_loader.h"
#include "backends/bytecode/load/variable_loader.h"
#include "backends/bytecode/verify/stages.h"
#include "backends/bytecode/vm/call_stack.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <utility>

namespace lox::bytecode {
namespace {

// Walks the bytecode in the order in which the instructions are to lie.
class FunctionLoader {
public:
  FunctionLoader(VmFunction& function, CodeStore& store)
      : function_(function), chunk_(*function.chunk), store_(store), loops_(chunk_.loops) {}

  void run() {
    code_.runsOnce = chunk_.name.empty();
    stack_.reset(chunk_.arity + 1);
    poll();
    loadRange(0, size());

    function_.frameSlots = stack_.greatestDepth();
    function_.code = code_.finish(function_.frameSlots, store_.pool);
    function_.entry = &function_.code[CallStack::isSmall(function_.frameSlots) ? 1 : 0];
  }

private:
  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(chunk_.code.size());
  }

  void loadRange(std::uint32_t offset, std::uint32_t end) {
    while (offset < end) {
      flow_.arrive(offset);
      variables_.arrive(offset, flow_.isLive());
      if (!loops_.empty() && loops_.front().start == offset) {
        const LoopRange& loop = loops_.front();
        loops_ = loops_.subspan(1);
        loadLoop(loop);
        offset = loop.end;
        continue;
      }
      const Decoded& instruction = cursor_.moveTo(offset);
      if (flow_.isLive()) {
        code_.origin = offset;
        if (store_.options.trace) trace();
        loadInstruction(instruction);
      }
      offset = cursor_.next();
    }
  }

  // Lays a loop out as condition, body, increment, condition, so that a turn takes one jump.
  void loadLoop(const LoopRange& loop) {
    const bool ranOnce = std::exchange(code_.runsOnce, false);
    // No instruction begins inside the last jump, so that offset is free to be a label.
    const std::uint32_t outer = std::exchange(again_, loop.end - 1);
    // A trace shows the jump over the increment, which is otherwise left out.
    const std::uint32_t entered = store_.options.trace ? loop.body : loop.tested;

    loadRange(loop.start, entered);
    flow_.arrive(entered);
    const std::size_t body = flow_.beginLoop();
    loadRange(loop.body, loop.end);
    flow_.arrive(again_);
    loadRange(loop.increment, loop.body);
    flow_.arrive(again_);
    if (flow_.isLive()) {
      poll();
      flow_.beginRepeat(entered);
      loadRange(loop.start, entered);
      flow_.endRepeat(body);
    }
    again_ = outer;
    code_.runsOnce = ranOnce;
  }

  void poll() {
    if (store_.options.interactive) code_.emit(Op::Poll);
  }

  void trace() {
    stack_.settleFrom(0);
    code_.emit(Op::Trace).extra.size = stack_.depth();
    code_.entryPoint();
  }

  // A debugger may read or change any variable here, and run other code.
  void point(std::uint32_t constant) {
    stack_.settleFrom(0);
    code_.emit(Op::Point).extra.size =
        static_cast<std::size_t>(std::get<double>(chunk_.constants[constant]));
    code_.entryPoint();
  }

  Symbol& name() { return store_.runtime.symbols[cursor_.name()]; }

  Value literal(std::uint32_t index) {
    const auto* number = std::get_if<double>(&chunk_.constants[index]);
    return number != nullptr ? Value::number(*number) : intern(store_.runtime, cursor_.name());
  }

  void returnValue() {
    if (chunk_.isExpression) {
      print();
      stack_.push(ValueRef::of(Value::nil()));
    }
    stack_.popInto({.mode = Mode::Return});
    flow_.endPath();
  }

  void throwValue() {
    const auto [value] = stack_.popOperands<1>(Op::Throw);
    code_.emit(Op::Throw, value);
    flow_.endPath();
  }

  void print() {
    const auto [value] = stack_.popOperands<1>(Op::Print);
    code_.emit(Op::Print, value);
  }

  void loadInstruction(const Decoded& instruction) {
    const std::uint32_t operand = instruction.operand;
    switch (instruction.opcode) {
    case Opcode::Constant: return stack_.push(ValueRef::of(literal(operand)));
    case Opcode::Nil: return stack_.push(ValueRef::of(Value::nil()));
    case Opcode::True: return stack_.push(ValueRef::of(Value::boolean(true)));
    case Opcode::False: return stack_.push(ValueRef::of(Value::boolean(false)));
    case Opcode::Pop:
    case Opcode::CloseUpvalue: return stack_.drop();
    case Opcode::Duplicate: return stack_.duplicate(operand);
    case Opcode::Print: return print();
    case Opcode::Point: return point(operand);

    case Opcode::GetLocal: return stack_.push(variables_.local(operand));
    case Opcode::SetLocal: return variables_.assign(variables_.local(operand));
    case Opcode::GetUpvalue: return stack_.push(variables_.capture(operand));
    case Opcode::SetUpvalue: return variables_.assign(variables_.capture(operand));
    case Opcode::GetGlobal: return stack_.push(variables_.global(name()));
    case Opcode::SetGlobal: return variables_.assign(variables_.global(name()));
    case Opcode::DefineGlobal: return variables_.defineGlobal(name());
    case Opcode::Closure: return variables_.closure();

#define X(id, ...)                                                                                 \
  case Opcode::id: return operators_.apply(Op::id);
      LOXC_OPERATORS(X)
#undef X
    case Opcode::Equal: return operators_.equal();
    case Opcode::Not: return operators_.logicalNot();
    case Opcode::JumpIfFalse: return operators_.jumpIfFalse();

    case Opcode::Jump: return flow_.jump(operand);
    case Opcode::Loop: return flow_.jump(again_);
    case Opcode::Return: return returnValue();
    case Opcode::Throw: return throwValue();

    case Opcode::Iterate: return objects_.iterate();
    case Opcode::HasNext: return operators_.hasNext();
    case Opcode::Next: return objects_.next();

    case Opcode::Try: // The role of the function is all that makes this call differ.
    case Opcode::Call: return objects_.call();
    case Opcode::Invoke: return objects_.invoke();
    case Opcode::SuperInvoke: return objects_.invokeSuper();
    case Opcode::GetProperty: return objects_.getProperty();
    case Opcode::SetProperty: return objects_.setProperty();
    case Opcode::GetSuper: return objects_.getSuper();
    case Opcode::List: return objects_.list();
    case Opcode::GetIndex: return objects_.getIndex();
    case Opcode::SetIndex: return objects_.setIndex();
    case Opcode::Class: return objects_.makeClass();
    case Opcode::Inherit: return objects_.inherit();
    case Opcode::Method: return objects_.addMethod();

    case Opcode::Wide: return; // Decoding has taken it in.
    }
  }

  VmFunction& function_;
  const Chunk& chunk_;
  CodeStore& store_;
  std::span<const LoopRange> loops_; // Those not yet reached.
  std::uint32_t again_ = 0;          // The label at which the innermost loop's turn ends.

  Cursor cursor_{chunk_, /*merges=*/!store_.options.trace};
  InstructionWriter code_{store_.draft, size()};
  OperandStack stack_{code_, store_};
  ControlFlow flow_{code_, stack_, size() + 1};
  OperatorLoader operators_{cursor_, code_, stack_, flow_};
  VariableLoader variables_{function_, store_, cursor_, code_, stack_};
  ObjectLoader objects_{store_, cursor_, code_, stack_};
};

} // namespace

void load(VmFunction& function, CodeStore& store) {
  FunctionLoader(function, store).run();
  if (store.runtime.options.verify) verifyLoaded(function, store);
}

} // namespace lox::bytecode
