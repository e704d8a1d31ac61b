#include "backends/bytecode/load/loader.h"

#include "backends/bytecode/load/control_flow.h"
#include "backends/bytecode/vm/call_stack.h"
#include "frontend/limits.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <cmath>
#include <utility>

namespace lox::bytecode {
namespace {

// Dividing by a power of two gives exactly what multiplying by its reciprocal does, only slower.
bool hasExactReciprocal(const ValueRef& divisor) {
  if (divisor.mode != Mode::Constant || !divisor.constant.isNumber()) return false;
  int exponent = 0;
  const double number = divisor.constant.asNumber();
  return std::frexp(number, &exponent) == 0.5 && std::isnormal(1 / number);
}

bool isSimpleConstant(const ValueRef& value) {
  return value.mode == Mode::Constant && !value.constant.isObject();
}

// Walks the bytecode once, in the order in which the instructions are to lie.
class Loader {
public:
  Loader(VmFunction& function, CodeStore& store)
      : function_(function), chunk_(*function.chunk), store_(store), runtime_(store.runtime),
        tracing_(store.options.trace), code_(store.draft, size()), stack_(code_, store),
        flow_(code_, stack_, size() + 1), loops_(chunk_.loops), cells_(chunk_.cells) {}

  void run() {
    code_.runsOnce = chunk_.name.empty();
    stack_.reset(chunk_.arity + 1);
    poll();
    loadRange(0, size());

    function_.frameSlots = stack_.greatestDepth();
    Instruction* reserve = code_.finish(function_.frameSlots, store_.pool);
    function_.entry = function_.frameSlots > CallStack::kSmallFrameSlots ? reserve : reserve + 1;
  }

private:
  [[nodiscard]] std::uint32_t size() const {
    return static_cast<std::uint32_t>(chunk_.code.size());
  }

  // Control flow.

  void loadRange(std::uint32_t offset, std::uint32_t end) {
    while (offset < end) {
      flow_.arrive(offset);
      makeCellsAt(offset);
      if (!loops_.empty() && loops_.front().start == offset) {
        const LoopRange& loop = loops_.front();
        loops_ = loops_.subspan(1);
        loadLoop(loop);
        offset = loop.end;
        continue;
      }
      const Decoded instruction = chunk_.decode(offset);
      next_ = instruction.next;
      if (flow_.isLive()) {
        code_.origin = offset;
        if (tracing_) trace();
        loadInstruction(instruction);
      }
      offset = next_;
    }
  }

  // Lays a loop out as condition, body, increment, condition, so that a turn takes one jump.
  void loadLoop(const LoopRange& loop) {
    const bool ranOnce = std::exchange(code_.runsOnce, false);
    // No instruction begins inside the last jump, so that offset is free to be a label.
    const std::uint32_t outer = std::exchange(again_, loop.end - 1);
    const std::uint32_t entered = tracing_ ? loop.body : loop.tested;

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

  // Whether the next instruction is `opcode` and may be merged with this one.
  [[nodiscard]] bool isNext(Opcode opcode) const {
    return !tracing_ && static_cast<Opcode>(chunk_.code[next_]) == opcode;
  }

  [[nodiscard]] std::optional<Exits> exitsAt(std::uint32_t offset) const {
    return tracing_ ? std::nullopt : findExits(chunk_, offset);
  }

  // `resultAt` is where the bytecode has the result, or for Truthy the operand, on top.
  template <std::size_t N>
  void test(Op op, std::uint32_t resultAt, bool negated = false) {
    const std::optional<Exits> exits = exitsAt(resultAt);
    if (exits && op == Op::Truthy && stack_.peek().mode == Mode::Constant)
      return flow_.jump(stack_.pop().constant.isFalsey() ? exits->whenFalse : exits->whenTrue);

    const std::array<ValueRef, N> operands = stack_.popOperands<N>(op);
    ValueRef a = operands.front();
    ValueRef b = N > 1 ? operands.back() : ValueRef{};
    if (exits) {
      stack_.settleFrom(0);
      return flow_.branch(op, a, b, *exits);
    }
    for (; isNext(Opcode::Not) && !flow_.isJumpedTo(next_); ++next_) negated = !negated;
    code_.emit(op, a, b, stack_.pushSlot()).count = negated ? 1 : 0;
  }

  void jumpIfFalse(const Decoded& jump) {
    if (exitsAt(jump.offset)) return test<1>(Op::Truthy, jump.offset);
    // `and` or `or` for its value, which stays on the stack.
    stack_.settleFrom(0);
    const std::uint32_t whenTrue = isNext(Opcode::Jump) ? chunk_.decode(next_).operand : next_;
    flow_.branch(Op::Truthy, stack_.peek(), {}, {whenTrue, jump.operand});
  }

  // Operators.

  void compute(Op op) {
    if (op == Op::Divide && hasExactReciprocal(stack_.peek())) {
      op = Op::Multiply;
      stack_.peek().constant = Value::number(1 / stack_.peek().constant.asNumber());
    }
    const auto [a, b] = stack_.popOperands<2>(op);
    code_.emit(op, a, b, stack_.pushSlot());
  }

  void negate() {
    ValueRef& top = stack_.peek();
    if (top.mode == Mode::Constant && top.constant.isNumber()) {
      top.constant = Value::number(-top.constant.asNumber());
      return;
    }
    const auto [a] = stack_.popOperands<1>(Op::Negate);
    code_.emit(Op::Negate, a, {}, stack_.pushSlot());
  }

  // Variables.

  ValueRef constant(const Decoded& instruction) {
    if (const auto* number = std::get_if<double>(&chunk_.constants[instruction.operand]))
      return ValueRef::of(Value::number(*number));
    return ValueRef::of(intern(runtime_, chunk_.nameIn(instruction)));
  }

  Symbol& nameIn(const Decoded& instruction) {
    return runtime_.symbols[chunk_.nameIn(instruction)];
  }

  [[nodiscard]] bool isCell(std::uint32_t slot) const { return code_.origin < cellUntil_[slot]; }

  ValueRef local(std::uint32_t slot) {
    stack_.settle(slot);
    return {.mode = isCell(slot) ? Mode::Cell : Mode::Slot, .index = slot};
  }

  [[nodiscard]] ValueRef capture(std::uint32_t index) const {
    return {.mode = function_.capturesCell[index] ? Mode::CapturedCell : Mode::Capture,
            .index = index};
  }

  // A global never becomes undefined again, so most need no check when the code runs.
  ValueRef definedGlobal(const Decoded& instruction) {
    Symbol& name = nameIn(instruction);
    if (name.global.value.isUndefined() && !(name.id < defined_.size() && defined_[name.id])) {
      stack_.settleFields(stack_.depth());
      code_.emit(Op::RequireGlobal).extra.global = &name.global;
    }
    return ValueRef::of(name.global);
  }

  // Only the script's outermost statements define globals, so everything after one follows it.
  void defineGlobal(Symbol& name) {
    popInto(ValueRef::of(name.global));
    if (name.id >= defined_.size()) defined_.resize(name.id * 2 + 1);
    defined_[name.id] = true;
  }

  void popInto(const ValueRef& target) {
    stack_.settleChangeable(stack_.depth() - 1, target);
    deliver(stack_.pop(), target);
  }

  void deliver(const ValueRef& value, const ValueRef& target) {
    if (!code_.redirect(value, target)) code_.emit(Op::Move, value, {}, target);
  }

  void assign(const ValueRef& variable) {
    popInto(variable);
    stack_.push(variable);
  }

  void makeCellsAt(std::uint32_t offset) {
    for (; !cells_.empty() && cells_.front().from <= offset; cells_ = cells_.subspan(1))
      if (flow_.isLive()) makeCell(cells_.front());
  }

  void makeCell(const CellRange& cell) {
    stack_.settleFrom(0);
    code_.emit(Op::MakeCell, ValueRef::slot(cell.slot), {}, ValueRef::slot(cell.slot));
    cellUntil_[cell.slot] = cell.to;
  }

  // Functions.

  void closure(const Decoded& instruction) {
    // A function that is assigned to may capture itself, so its cell must exist before it does.
    const bool inCell = !cells_.empty() && cells_.front().from == next_;
    const bool ownCell = inCell && std::ranges::any_of(chunk_.capturesIn(instruction), [&](auto c) {
                           return c.isLocal != 0 && c.index == stack_.depth();
                         });
    if (ownCell) {
      stack_.push(ValueRef::of(Value::nil()));
      makeCell(cells_.front());
      cells_ = cells_.subspan(1);
    }

    VmFunction& function = store_.addFunction(chunk_.functionIn(instruction), function_.unit);
    function.captures = chunk_.capturesIn(instruction);
    const std::span<bool> capturesCell = runtime_.arena.zeroed<bool>(function.captureCount);
    std::ranges::transform(function.captures, capturesCell.begin(), [&](CaptureSource source) {
      if (source.isLocal == 0) return function_.capturesCell[source.index];
      if (source.index < stack_.depth()) stack_.settle(source.index);
      return isCell(source.index);
    });
    function.capturesCell = capturesCell;

    stack_.settleFields(stack_.depth());
    code_.emit(Op::MakeClosure, {}, {}, stack_.pushSlot()).extra.function = &function;
    if (ownCell) popInto(local(stack_.depth() - 2));
  }

  // `a` is the callee or the receiver, which the call itself moves to the new frame.
  Instruction& call(Op op, std::uint32_t count) {
    const std::uint32_t base = stack_.depth() - count - 1;
    stack_.settleChangeable(base);
    stack_.adapt(base, op, A);
    stack_.settleFrom(base + 1);
    stack_.drop(count);
    return emitCall(op, stack_.pop(), count);
  }

  Instruction& emitCall(Op op, const ValueRef& a, std::uint32_t count) {
    const std::uint32_t unwritten = stack_.unsettled();
    Instruction& instruction = code_.emit(op, a, {}, stack_.pushSlot());
    instruction.count = static_cast<std::uint8_t>(count);
    instruction.unwrittenSlots() = unwritten;
    return instruction;
  }

  void invokeSuper(const Decoded& instruction) {
    const auto [superclass] = stack_.popOperands<1>(Op::InvokeSuper);
    const std::uint32_t base = stack_.depth() - instruction.count - 1;
    stack_.settleChangeable(base);
    stack_.settleFrom(base);
    stack_.drop(instruction.count + 1);
    Instruction& invoke = emitCall(Op::InvokeSuper, superclass, instruction.count);
    invoke.sites[B] = addSite(instruction, Access::Invoke);
    invoke.extra.klass = nullptr;
  }

  void returnValue() {
    stack_.settleFields(stack_.depth() - 1);
    deliver(stack_.pop(), {.mode = Mode::Return});
    flow_.endPath();
  }

  // Objects.

  std::uint32_t addSite(const Decoded& instruction, Access access) {
    return store_.addSite(chunk_.nameIn(instruction), access, instruction.offset);
  }

  // The property of the object that is `distance` below the top.
  ValueRef field(const Decoded& instruction, Access access, std::uint32_t distance) {
    if (stack_.peek(distance).mode != Mode::Slot) stack_.settle(stack_.depth() - 1 - distance);
    return {.mode = Mode::Field,
            .index = stack_.peek(distance).index,
            .site = addSite(instruction, access)};
  }

  void getProperty(const Decoded& instruction) {
    const ValueRef property = field(instruction, Access::Get, 0);
    stack_.pop();
    stack_.push(property);
  }

  // Runs `store`, which pops `count` entries, and leaves the last as the assignment's value.
  void assignInto(std::uint32_t count, auto store) {
    const std::uint32_t base = stack_.depth() - count;
    stack_.settleChangeable(base);
    if (isNext(Opcode::Pop)) {
      store();
      stack_.pushSlot();
      return;
    }
    stack_.settleFrom(base);
    const ValueRef value = stack_.peek();
    code_.entryPoint(); // Keeps the value in its slot.
    store();
    code_.emit(Op::Move, value, {}, stack_.pushSlot());
  }

  void setProperty(const Decoded& instruction) {
    assignInto(2, [&] {
      const ValueRef target = field(instruction, Access::Set, 1);
      deliver(stack_.pop(), target);
      stack_.drop();
    });
  }

  void setIndex() {
    assignInto(3, [&] {
      const auto [container, index, item] = stack_.popOperands<3>(Op::SetIndex);
      code_.emit(Op::SetIndex, container, index, item);
    });
  }

  void list(std::uint32_t size) {
    stack_.settleFields(stack_.depth());
    stack_.settleFrom(stack_.depth() - size);
    stack_.drop(size);
    code_.emit(Op::MakeList, {}, {}, stack_.pushSlot()).extra.size = size;
  }

  // Pops the top, and leaves what is under it.
  Instruction& extendClass(Op op) {
    stack_.settleFields(stack_.depth());
    const ValueRef top = stack_.pop();
    return code_.emit(op, stack_.peek(), top);
  }

  void loadInstruction(const Decoded& instruction) {
    const std::uint32_t operand = instruction.operand;
    switch (instruction.opcode) {
    case Opcode::Constant: return stack_.push(constant(instruction));
    case Opcode::Nil: return stack_.push(ValueRef::of(Value::nil()));
    case Opcode::True: return stack_.push(ValueRef::of(Value::boolean(true)));
    case Opcode::False: return stack_.push(ValueRef::of(Value::boolean(false)));
    case Opcode::Pop:
    case Opcode::CloseUpvalue: return stack_.drop();

    case Opcode::GetLocal: return stack_.push(local(operand));
    case Opcode::SetLocal: return assign(local(operand));
    case Opcode::GetUpvalue: return stack_.push(capture(operand));
    case Opcode::SetUpvalue: return assign(capture(operand));
    case Opcode::GetGlobal: return stack_.push(definedGlobal(instruction));
    case Opcode::SetGlobal: return assign(definedGlobal(instruction));
    case Opcode::DefineGlobal: return defineGlobal(nameIn(instruction));

    case Opcode::Add: return compute(Op::Add);
    case Opcode::Subtract: return compute(Op::Subtract);
    case Opcode::Multiply: return compute(Op::Multiply);
    case Opcode::Divide: return compute(Op::Divide);
    case Opcode::Remainder: return compute(Op::Remainder);
    case Opcode::Negate: return negate();
    case Opcode::Less: return test<2>(Op::Less, next_);
    case Opcode::LessEqual: return test<2>(Op::LessEqual, next_);
    case Opcode::Greater: return test<2>(Op::Greater, next_);
    case Opcode::GreaterEqual: return test<2>(Op::GreaterEqual, next_);
    case Opcode::Equal:
      return test<2>(isSimpleConstant(stack_.peek()) ? Op::Same : Op::Equal, next_);
    case Opcode::Not: return test<1>(Op::Truthy, instruction.offset, /*negated=*/true);

    case Opcode::Jump: return flow_.jump(operand);
    case Opcode::JumpIfFalse: return jumpIfFalse(instruction);
    case Opcode::Loop: return flow_.jump(again_);

    case Opcode::Closure: return closure(instruction);
    case Opcode::Call: call(Op::Call, instruction.count); return;
    case Opcode::Invoke:
      call(Op::Invoke, instruction.count).sites[B] = addSite(instruction, Access::Invoke);
      return;
    case Opcode::SuperInvoke: return invokeSuper(instruction);
    case Opcode::Return: return returnValue();

    case Opcode::GetProperty: return getProperty(instruction);
    case Opcode::SetProperty: return setProperty(instruction);
    case Opcode::GetIndex: return compute(Op::GetIndex);
    case Opcode::SetIndex: return setIndex();
    case Opcode::List: return list(instruction.count);
    case Opcode::Class:
      stack_.settleFields(stack_.depth());
      code_.emit(Op::MakeClass, {}, {}, stack_.pushSlot()).extra.name = &nameIn(instruction);
      return;
    case Opcode::Inherit: extendClass(Op::Inherit); return;
    case Opcode::Method: extendClass(Op::AddMethod).extra.name = &nameIn(instruction); return;
    case Opcode::GetSuper: {
      const auto [receiver, superclass] = stack_.popOperands<2>(Op::BindSuper);
      code_.emit(Op::BindSuper, receiver, superclass, stack_.pushSlot()).extra.name =
          &nameIn(instruction);
      return;
    }
    case Opcode::Print: code_.emit(Op::Print, stack_.popOperands<1>(Op::Print).front()); return;
    case Opcode::Wide: return; // Decoding has taken it in.
    }
  }

  VmFunction& function_;
  const Chunk& chunk_;
  CodeStore& store_;
  Runtime& runtime_;
  const bool tracing_;

  InstructionWriter code_;
  OperandStack stack_;
  ControlFlow flow_;
  std::uint32_t next_ = 0;           // The offset after the instruction being loaded.
  std::uint32_t again_ = 0;          // The label at which the innermost loop's turn ends.
  std::span<const LoopRange> loops_; // Those not yet reached.
  std::span<const CellRange> cells_;
  std::array<std::uint32_t, kMaxLocals> cellUntil_{}; // The end of each slot's latest cell.
  std::vector<bool> defined_;                         // By the id of the name.
};

} // namespace

void load(VmFunction& function, CodeStore& store) { Loader(function, store).run(); }

} // namespace lox::bytecode
