// The steps are visited in order, so every path to one has arrived by then, but for a back edge.
// That widens what its loop's header has, and has the function run again.
#include "backends/llvm/inference/steps.h"

#include "backends/llvm/inference/dispatch.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

using Slots = std::vector<Possible>;

constexpr Types kFalsey = types::kNil | types::kBoolean;

// `a < b`, as each ordering can be put.
struct Less {
  bool isSwapped = false;
  bool orEqual = false;

  [[nodiscard]] Less negated() const { return {!isSwapped, !orEqual}; }
};

class StepRunner {
public:
  StepRunner(World& world, Routine& routine)
      : world_(world), universe_(world.universe), routine_(routine), body_(*routine.body),
        inferred_(world.inference.routines.at(&routine)) {}

  void run() {
    inferred_.isReached.assign(body_.steps.size(), false);
    inferred_.results.assign(body_.steps.size(), {});
    inferred_.operands.assign(body_.operands.size(), {});
    takeParameters();
    for (at_ = 0; at_ < body_.steps.size() && !world_.hasGivenUp(); ++at_) {
      ++universe_.work;
      if (auto waiting = arrivals_.extract(at_)) merge(slots_, *std::move(waiting.mapped()));
      if (slots_ && takeOperands()) runStep();
    }
  }

private:
  [[nodiscard]] const Step& step() const { return body_.steps[at_]; }
  [[nodiscard]] const Possible& operand(std::size_t index) const {
    return inferred_.operandOf(step(), index);
  }
  [[nodiscard]] Dispatch::Arguments operandsFrom(std::size_t first) const {
    return std::span(inferred_.operands)
        .subspan(step().firstOperand + first, step().operandCount - first);
  }
  [[nodiscard]] Dispatch dispatch() const {
    return {world_, step(), routine_.isScript() ? at_ : inferred_.earliest};
  }
  Possible closureOf(Routine* routine) {
    return universe_.objectFrom({.kind = Kind::Closure, .routine = routine});
  }

  void takeParameters() {
    Slots& slots = slots_.emplace(body_.slotCount());
    inferred_.parameters.assign(1, closureOf(&routine_));
    for (std::size_t at = Body::kReceiver; at < body_.parameters.size(); ++at)
      inferred_.parameters.push_back(world_.read(world_.parameter(routine_, at)));
    for (std::size_t at = 0; at < body_.parameters.size(); ++at)
      if (body_.parameters[at] != kNoSlot) slots[body_.parameters[at]] = inferred_.parameters[at];
  }

  Possible valueOf(const Operand& operand) {
    if (!operand.isConstant()) return (*slots_)[operand.slot];
    if (operand.isSelf()) return closureOf(step().routine);
    if (operand.constant.isNumber())
      return Possible::ofNumbers(Interval::of(operand.constant.asNumber()));
    return {typeOf(operand.constant)};
  }

  // Ends the path unless each operand can be something.
  bool takeOperands() {
    Possible* next = inferred_.operands.data() + step().firstOperand;
    for (const Operand& each : body_.operandsOf(step())) *next++ = valueOf(each);
    if (std::ranges::any_of(operandsFrom(0), &Possible::isEmpty)) slots_.reset();
    return inferred_.isReached[at_] = slots_.has_value();
  }

  void result(const Possible& value) {
    inferred_.results[at_] = value;
    if (value.isEmpty()) return slots_.reset();
    if (step().result != kNoSlot) (*slots_)[step().result] = value;
  }

  // Control.

  void merge(std::optional<Slots>& into, Slots more) {
    universe_.work += more.size();
    if (!into) return static_cast<void>(into = std::move(more));
    for (Slot slot = 0; slot < more.size(); ++slot)
      (*into)[slot] = universe_.join((*into)[slot], more[slot]);
  }

  void enterLoop() {
    Slots& header = inferred_.loops[at_];
    header.resize(body_.slotCount());
    universe_.work += header.size();
    for (Slot slot = 0; slot < header.size(); ++slot)
      if (body_.isLive(slot, at_)) header[slot] = universe_.join(header[slot], (*slots_)[slot]);
    slots_ = header;
  }

  void go(StepIndex target, Slots slots) {
    if (target > at_) return merge(arrivals_[target], std::move(slots));
    Slots& header = inferred_.loops.at(target);
    for (Slot slot = 0; slot < header.size(); ++slot) {
      if (!body_.isLive(slot, target)) continue;
      const Possible wider = universe_.widen(header[slot], slots[slot]);
      if (std::exchange(header[slot], wider) != wider) world_.runAgain(routine_);
    }
  }

  // `narrowed` gives the operands as they are if the test has that outcome. They are empty if it
  // cannot.
  void test(llvm::function_ref<std::array<Possible, 2>(bool holds)> narrowed) {
    if (!step().branches) return result({types::kBoolean});
    const std::span<const Operand> operands = body_.operandsOf(step());
    for (const bool holds : {true, false}) {
      const std::array<Possible, 2> values = narrowed(holds);
      if (std::any_of(values.begin(), values.begin() + operands.size(),
                      std::mem_fn(&Possible::isEmpty)))
        continue;
      Slots slots = *slots_;
      for (std::size_t at = 0; at < operands.size(); ++at)
        if (!operands[at].isConstant()) slots[operands[at].slot] = values[at];
      go(holds ? step().target : step().otherwise, std::move(slots));
    }
    slots_.reset();
  }

  void truth(bool isNegated) {
    test([&](bool holds) {
      const Possible& value = operand(0);
      return std::array{holds != isNegated ? value.without(types::kNil) : value.within(kFalsey),
                        Possible()};
    });
  }

  // What `value` is when it is equal to `other`, or when it is not.
  static Possible compared(Possible value, const Possible& other, bool isEqual) {
    if (other.types == types::kNil)
      return isEqual ? value.within(types::kNil) : value.without(types::kNil);
    if (other.types != types::kNumber) return value;
    if (isEqual) return value.within(types::kNumber);
    const auto constant = other.numbers.only();
    if (!constant || !value.mayBe(types::kNumber)) return value;
    const auto rest = value.numbers.without(*constant);
    if (!rest) return value.without(types::kNumber);
    value.numbers = *rest;
    return value;
  }

  void equality(bool isNegated) {
    test([&](bool holds) {
      return std::array{compared(operand(0), operand(1), holds != isNegated),
                        compared(operand(1), operand(0), holds != isNegated)};
    });
  }

  // With a NaN the negation of one ordering is not another, but then nothing is narrowed.
  void ordering(Less whenTrue) {
    const auto bothMayBe = [&](Types some) {
      return operand(0).mayBe(some) && operand(1).mayBe(some);
    };
    const bool ofNumbers = bothMayBe(types::kNumber);
    const bool ofStrings = bothMayBe(types::kString) && !world_.program.runtime.options.clox;
    if (!ofNumbers && !ofStrings) return slots_.reset();
    test([&](bool holds) {
      const Less less = holds ? whenTrue : whenTrue.negated();
      const Interval& lesser = operand(less.isSwapped ? 1 : 0).numbers;
      const Interval& greater = operand(less.isSwapped ? 0 : 1).numbers;
      const auto valueFrom = [&](std::optional<Interval> numbers) {
        return numbers && ofNumbers ? Possible::ofNumbers(*numbers) : Possible();
      };
      std::array values{valueFrom(lesser.below(greater, less.orEqual)),
                        valueFrom(greater.above(lesser, less.orEqual))};
      if (less.isSwapped) std::swap(values[0], values[1]);
      for (std::size_t at = 0; ofStrings && at < values.size(); ++at)
        values[at].types = values[at].types | (operand(at).types & types::kString);
      return values;
    });
  }

  // Values.

  template <class Operation>
  Possible arithmetic() const {
    if (!operand(0).mayBe(types::kNumber) || !operand(1).mayBe(types::kNumber)) return {};
    return Possible::ofNumbers(Operation()(operand(0).numbers, operand(1).numbers));
  }

  void add() {
    const bool joins = operand(0).mayBe(types::kString) && operand(1).mayBe(types::kString);
    result(universe_.join(arithmetic<std::plus<>>(), {joins ? types::kString : types::kNone}));
  }

  void negate() {
    result(operand(0).mayBe(types::kNumber) ? Possible::ofNumbers(-operand(0).numbers)
                                            : Possible());
  }

  void makeHolder(Kind kind) {
    const Possible holder = universe_.objectFrom({.kind = kind, .step = &step()});
    for (const Possible& item : operandsFrom(0))
      world_.add(world_.items(*holder.onlyOrigin()), item);
    result(holder);
  }

  static bool holdsItems(const Origin* origin) { return origin->step != nullptr; }

  // Of a map, a loop gives the keys.
  void getItem() {
    Possible all{operand(0).mayBe(types::kString) ? types::kShortString : types::kNone};
    for (const Origin* origin : operand(0).origins) {
      if (!holdsItems(origin)) continue;
      const bool givesKey = step().op == Op::Element && origin->kind == Kind::Map;
      all =
          universe_.join(all, world_.read(givesKey ? world_.keys(*origin) : world_.items(*origin)));
    }
    result(all);
  }

  void setItem() {
    for (const Origin* origin : operand(0).origins) {
      if (holdsItems(origin)) world_.add(world_.items(*origin), operandsFrom(0).back());
      if (origin->kind == Kind::Map) world_.add(world_.keys(*origin), operand(1));
    }
  }

  // Until a program defines a global, it may be a native.
  void getGlobal() {
    const Global& global = step().name->global;
    Possible value = world_.read(world_.global(global));
    if (is<Native>(global.value) && world_.inference.definedValue(global, routine_, at_) == nullptr)
      value = universe_.join(
          value,
          universe_.objectFrom({.kind = Kind::Native, .native = as<Native>(global.value)->info}));
    result(value);
  }

  void makeClosure() {
    for (std::size_t at = 0; at < step().operandCount; ++at)
      world_.add(world_.capture(*step().routine, at), operand(at));
    result(closureOf(step().routine));
  }

  [[nodiscard]] DeclaredClass* declared() const { return world_.inference.classOfStep.at(&step()); }

  void runStep() {
    switch (step().op) {
    case Op::Move: return result(operand(0));
    case Op::Jump: return go(step().target, *std::exchange(slots_, std::nullopt));
    case Op::Return: world_.add(world_.result(routine_), operand(0)); return slots_.reset();
    case Op::Loop: return enterLoop();

    case Op::Truthy: return truth(/*isNegated=*/false);
    case Op::Not: return truth(/*isNegated=*/true);
    case Op::Equal: return equality(/*isNegated=*/false);
    case Op::NotEqual: return equality(/*isNegated=*/true);
    case Op::Less: return ordering({});
    case Op::LessEqual:
    case Op::NotGreater: return ordering({.orEqual = true});
    case Op::Greater: return ordering({.isSwapped = true});
    case Op::GreaterEqual:
    case Op::NotLess: return ordering({.isSwapped = true, .orEqual = true});

    case Op::Negate: return negate();
    case Op::Add: return add();
    case Op::Subtract: return result(arithmetic<std::minus<>>());
    case Op::Multiply: return result(arithmetic<std::multiplies<>>());
    case Op::Divide: return result(arithmetic<std::divides<>>());
    case Op::Remainder: return result(arithmetic<std::modulus<>>());

    case Op::List: return makeHolder(Kind::List);
    case Op::Cell: return makeHolder(Kind::Cell);
    case Op::GetIndex:
    case Op::Element:
    case Op::GetCell: return getItem();
    case Op::Stamp:
    case Op::Seek:
    case Op::Extent: return result(Possible::ofNumbers(Interval::upTo(UINT32_MAX)));
    case Op::SetIndex:
    case Op::SetCell: return setItem();
    case Op::GetGlobal: return getGlobal();
    case Op::DefineGlobal:
    case Op::SetGlobal: return world_.add(world_.global(step().name->global), operand(0));
    case Op::Closure: return makeClosure();
    case Op::Capture: return result(world_.read(world_.capture(routine_, step().index)));

    case Op::Class: return result(universe_.objectFrom({.kind = Kind::Class, .klass = declared()}));
    case Op::Inherit: return world_.add(world_.superclass(*declared()), operand(1));
    case Op::GetProperty: return result(dispatch().getProperty(operand(0)));
    case Op::SetProperty: return dispatch().setProperty(operand(0), operand(1));
    case Op::GetSuper: return result(dispatch().getSuper(operand(0), operand(1)));
    case Op::Call: return result(dispatch().call(operand(0), operandsFrom(1)));
    case Op::Invoke:
      inferred_.invokedFields[at_] = dispatch().fieldOf(operand(0));
      return result(dispatch().invoke(operand(0), operandsFrom(1)));
    case Op::InvokeSuper:
      return result(dispatch().invokeSuper(operand(1), operand(0), operandsFrom(2)));
    case Op::Try: return result(dispatch().tryBlock(operand(0)));
    case Op::Throw: world_.add(world_.thrown(), operand(0)); return slots_.reset();

    case Op::Method: // The declaration shows which it is.
    case Op::Print:
    case Op::Poll:
    case Op::Piece: return;
    }
  }

  World& world_;
  Universe& universe_;
  Routine& routine_;
  const Body& body_;
  Inferred& inferred_;
  StepIndex at_ = 0;
  std::optional<Slots> slots_; // Nothing if no path goes on from the last step.
  std::map<StepIndex, std::optional<Slots>> arrivals_; // From the jumps to each later step.
};

} // namespace

void runSteps(World& world, Routine& routine) { StepRunner(world, routine).run(); }

} // namespace lox::jit
