// Turns what has been inferred of a step into facts and ranges, as the step is about to be written.
// Under --verify the code checks each of them as it runs.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "runtime/runtime.h"

namespace lox::jit::lower {
namespace {

constexpr std::size_t kMostChecked = 5000; // Of one function, as Builder::size counts.

std::optional<Range> rangeOf(const Possible& possible) {
  const Interval& numbers = possible.numbers;
  const auto limit = static_cast<double>(ranges::kExact.high);
  if (!numbers.isInteger || numbers.mayBeMinusZero || numbers.low < -limit || numbers.high > limit)
    return std::nullopt;
  return Range{static_cast<std::int64_t>(numbers.low), static_cast<std::int64_t>(numbers.high)};
}

// Of a value that is also known to be of `types`.
Fact factWithin(const Context& c, const Possible& possible, Types types) {
  Fact fact = Fact::ofTypes(types);
  fact.isForEver = true;
  if (types == types::kList) fact.contents = c.request.inference->contentsOf(possible);
  const Origin* only = nullptr;
  for (const Origin* origin : possible.origins)
    if (infoOf(origin->kind).type == types && std::exchange(only, origin) != nullptr) return fact;
  if (only == nullptr) return fact;
  fact.shape = only->kind == Kind::Instance ? only->klass->shape : shapeOf(only->kind);
  if (only->kind == Kind::Closure) fact.routine = only->routine;
  if (only->kind == Kind::Native) fact.native = only->native;
  return fact;
}

bool addsTo(const Fact& known, const Fact& inferred) {
  return inferred.types != known.types || (known.shape == 0 && inferred.shape != 0) ||
         (known.contents == Contents::NotAList && inferred.contents != Contents::NotAList) ||
         (known.routine == nullptr && inferred.routine != nullptr) ||
         (known.native == nullptr && inferred.native != nullptr);
}

// For a step that may have none of its own.
Ir nearestSite(Context& c) {
  if (c.at.step().site != nullptr) return c.at.siteAddress();
  return c.b.linkage.site(c.b, *c.at.top->body.entry, Step());
}

void check(Context& c, Val value, const Possible& possible) {
  Builder& b = c.b;
  const Interval& numbers = possible.numbers;
  const auto end = [&](double number) {
    return b.word((numbers.isKnown() ? Value::number(number) : Value::nil()).bits());
  };
  const std::size_t whole = numbers.isInteger && !numbers.mayBeMinusZero ? kInferredWhole : 0;
  b.callEntry(Entry::CheckInferred,
              {nearestSite(c), c.flow.boxed(value), b.word(possible.types.bits | whole),
               end(numbers.low), end(numbers.high)});
}

// Calls `visit` with each operand that is in a slot, and what has been inferred of it.
void forEachOperand(Context& c, llvm::function_ref<void(Val, const Possible&)> visit) {
  const Activation& top = *c.at.top;
  const std::span<const Operand> operands = top.body.operandsOf(top.step());
  for (std::size_t at = 0; at < operands.size(); ++at)
    if (!operands[at].isConstant())
      visit(c.flow.current(c.flow.state.slots[top.firstSlot + operands[at].slot]),
            *c.at.possibleOf(at));
}

} // namespace

Fact factOf(const Context& c, const Possible& possible) {
  return possible.isEmpty() ? Fact() : factWithin(c, possible, possible.types);
}

Fact factOfResult(const Context& c) {
  const Activation& top = *c.at.top;
  return top.inferred != nullptr ? factOf(c, top.inferred->results[top.at]) : Fact();
}

// In an inlined call the value may be of none of those types, but then the code never runs.
Val assume(Context& c, Val value, const Possible& possible) {
  value = c.flow.current(value);
  if (value.isNone() || value.isVirtual() || Flow::constantOf(value)) return value;
  const Fact known = c.flow.factOf(value);
  const Types types = known.types & possible.types;
  if (types.isEmpty()) return value;
  if (const Fact inferred = factWithin(c, possible, types); addsTo(known, inferred))
    c.flow.learn(value, inferred, c.b.here());
  if (const auto range = types == types::kNumber ? rangeOf(possible) : std::nullopt)
    c.flow.offerTwin(value, *range);
  return value;
}

void assumeOperands(Context& c) {
  if (c.at.top->inferred != nullptr)
    forEachOperand(c, [&](Val value, const Possible& possible) { assume(c, value, possible); });
}

void assumeSlotsAt(Context& c, StepIndex header) {
  const Activation& top = *c.at.top;
  if (top.inferred == nullptr) return;
  const std::vector<Possible>& slots = top.inferred->loops.at(header);
  for (Slot slot = 0; slot < slots.size(); ++slot)
    assume(c, c.flow.state.slots[top.firstSlot + slot], slots[slot]);
}

bool beginInferredStep(Context& c) {
  const Activation& top = *c.at.top;
  if (top.inferred == nullptr) return true;
  bool runs = top.inferred->isReached[top.at];
  const bool checks =
      c.program.runtime.options.verify && top.step().site != nullptr && c.b.size < kMostChecked;
  if (runs)
    forEachOperand(c, [&](Val value, const Possible& possible) {
      runs &= c.flow.factOf(value).mayBe(possible.types);
      if (checks && !value.isVirtual()) check(c, value, possible);
    });
  runs ? assumeOperands(c) : ruleOut(c);
  return runs;
}

void ruleOut(Context& c) { c.program.runtime.options.verify ? refute(c) : raised(c); }

void refute(Context& c) {
  c.b.callEntry(Entry::Refute, nearestSite(c));
  raised(c);
}

} // namespace lox::jit::lower
