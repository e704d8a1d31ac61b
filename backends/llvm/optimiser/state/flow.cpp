#include "backends/llvm/optimiser/state/flow.h"

#include "backends/llvm/support/layout.h"
#include "runtime/heap/size_classes.h"

#include <cmath>
#include <set>

namespace lox::jit {
namespace {

using Form = Val::Form;

constexpr std::size_t kMaxFacts = 256;
constexpr std::size_t kMaxLocations = 64;
// This also bounds the recursion of all that follows one virtual object to the next.
constexpr std::size_t kMaxObjects = 256;

Fact factOfConstant(Value value) {
  if (value.isUndefined()) return {};
  if (!value.isObject() || is<HeapString>(value) || is<Instance>(value)) return {typeOf(value)};
  if (is<Closure>(value)) return Fact::ofClosure(&routineOf(as<Closure>(value)->function));
  Fact fact = Fact::ofShape(value.asObject()->shape);
  if (is<Native>(value)) fact.native = as<Native>(value)->info;
  if (value.asObject()->contents == Contents::Mixed) fact.contents = Contents::Mixed;
  return fact;
}

std::optional<std::int64_t> wholeOf(double number) {
  if (!(std::abs(number) <= static_cast<double>(ranges::kExact.high))) return std::nullopt;
  const auto integer = static_cast<std::int64_t>(number);
  if (!Value::number(static_cast<double>(integer)).is(Value::number(number))) return std::nullopt;
  return integer;
}

// A number and the value that it was unboxed from share one twin.
Ir twinKeyOf(Val value) {
  Ir boxed = value.form == Form::Number ? Builder::unboxedFrom(value.ir) : nullptr;
  return boxed != nullptr ? boxed : value.ir;
}

} // namespace

Val Flow::constant(Value value) {
  if (value.isNumber()) {
    const auto integer = wholeOf(value.asNumber());
    return integer ? Val{Form::Whole, b_.integer(*integer)}
                   : Val::number(b_.number(value.asNumber()));
  }
  if (value.isBoolean()) return Val::boolean(b_.getInt1(!value.isFalsey()));
  if (!value.isObject() || b_.linkage.isLive()) return Val::boxed(b_.word(value.bits()));
  return define(b_.toWord(b_.linkage.object(b_, value.asObject())), factOfConstant(value));
}

Val Flow::current(Val value) const {
  if (!value.isVirtual()) return value;
  Ir allocated = state.objects.at(value.object).allocated;
  return allocated != nullptr ? Val::boxed(allocated) : value;
}

Ir Flow::boxed(Val value) {
  value = current(value);
  switch (value.form) {
  case Form::Number:
  case Form::Whole: return b_.boxNumber(unboxed(value));
  case Form::Boolean: return b_.boxBoolean(value.ir);
  case Form::Virtual: return escape(value.object);
  case Form::None:
  case Form::Boxed: break;
  }
  return value.ir;
}

Ir Flow::unboxed(Val value) {
  if (value.isWhole()) return b_.fromInteger(value.ir);
  return value.form == Form::Number ? value.ir : b_.unbox(boxed(value));
}

Ir Flow::convert(Val value, Form form) {
  switch (form) {
  case Form::Boxed: return boxed(value);
  case Form::Number: return unboxed(value);
  case Form::Whole: return twinOf(value);
  case Form::None:
  case Form::Boolean:
  case Form::Virtual: break;
  }
  return value.ir;
}

std::optional<Value> Flow::constantOf(Val value) {
  return value.form == Form::Boxed ? Builder::constantOf(value.ir) : std::nullopt;
}

Fact Flow::factOf(Val value) const {
  value = current(value);
  switch (value.form) {
  case Form::None: return {};
  case Form::Number:
  case Form::Whole: return {types::kNumber};
  case Form::Boolean: return {types::kBoolean};
  case Form::Virtual: return state.objects.at(value.object).fact;
  case Form::Boxed: break;
  }
  if (const auto found = state.facts.find(value.ir); found != state.facts.end())
    return found->second;
  const auto known = constantOf(value);
  return known ? factOfConstant(*known) : definedFacts_.lookup(value.ir);
}

Val Flow::define(Ir boxed, Fact fact) {
  if (llvm::isa<llvm::ConstantInt>(boxed)) return Val::boxed(boxed);
  definedFacts_[boxed] = fact.lasting();
  if (fact != fact.lasting()) state.facts[boxed] = fact;
  if (fact.is(types::kNumber)) return Val::number(b_.unbox(boxed));
  return Val::boxed(boxed);
}

Val Flow::learn(Val value, Fact fact, Proof proof) {
  assert(!b_.isInArm());
  value = current(value);
  if (value.form != Form::Boxed) return value;
  if (const Types both = fact.types & factOf(value).types; !both.isEmpty()) fact.types = both;
  fact.proof = proof;
  state.facts[value.ir] = fact;
  return value;
}

Proof Flow::proofOf(Val object) {
  const Fact fact = factOf(object);
  return fact.is(types::kObject) ? fact.proof : b_.here();
}

Val Flow::whole(Ir integer, Range range) {
  if (!llvm::isa<llvm::Constant>(integer)) definedRanges_.try_emplace(integer, range);
  return {Form::Whole, integer};
}

Range Flow::rangeOf(Ir whole) const {
  if (const auto known = Builder::integerOf(whole)) return Range::of(*known).within(ranges::kExact);
  if (const auto found = state.ranges.find(whole); found != state.ranges.end())
    return found->second;
  const auto defined = definedRanges_.find(whole);
  return defined != definedRanges_.end() ? defined->second : ranges::kExact;
}

void Flow::narrow(Ir whole, Range range) {
  assert(!b_.isInArm());
  if (llvm::isa<llvm::Constant>(whole) || range.low > range.high) return;
  if (const Range known = rangeOf(whole); !known.isWithin(range))
    state.ranges[whole] = known.within(range);
}

void Flow::assume(Ir condition, bool holds) {
  const auto* test = llvm::dyn_cast<llvm::ICmpInst>(condition);
  if (test == nullptr || test->isEquality()) return;
  Ir less = test->getOperand(0);
  Ir greater = test->getOperand(1);
  if (!definedRanges_.contains(less) && !definedRanges_.contains(greater)) return;
  const auto predicate = holds ? test->getPredicate() : test->getInversePredicate();
  if (llvm::ICmpInst::isGT(predicate) || llvm::ICmpInst::isGE(predicate)) std::swap(less, greater);
  const std::int64_t gap = llvm::ICmpInst::isStrictPredicate(predicate) ? 1 : 0;
  narrow(less, {ranges::kExact.low, rangeOf(greater).high - gap});
  narrow(greater, {rangeOf(less).low + gap, ranges::kExact.high});
}

Ir Flow::twinOf(Val value) const {
  if (value.isWhole()) return value.ir;
  if (value.form != Form::Boxed && value.form != Form::Number) return nullptr;
  if (const auto* constant = llvm::dyn_cast<llvm::ConstantFP>(value.ir)) {
    const auto integer = wholeOf(constant->getValue().convertToDouble());
    return integer ? b_.integer(*integer) : nullptr;
  }
  if (const auto* converted = llvm::dyn_cast<llvm::SIToFPInst>(value.ir);
      converted != nullptr && definedRanges_.contains(converted->getOperand(0)))
    return converted->getOperand(0);
  return state.twins.lookup(twinKeyOf(value));
}

void Flow::setTwin(Val value, Ir whole) {
  assert(!b_.isInArm());
  if (value.form == Form::Boxed || value.form == Form::Number)
    state.twins[twinKeyOf(value)] = whole;
}

void Flow::offerTwin(Val value, Range range) {
  if (Ir twin = twinOf(value)) return narrow(twin, range);
  if (!llvm::isa<llvm::Constant>(value.ir))
    setTwin(value, whole(b_.CreateFPToSI(unboxed(value), b_.getInt64Ty()), range).ir);
}

bool Flow::areBestAsWholes(Val left, Val right) const {
  Ir first = twinOf(left);
  Ir second = twinOf(right);
  if (first == nullptr || second == nullptr) return false;
  const auto isOffered = [](Ir twin) { return llvm::isa<llvm::FPToSIInst>(twin); };
  const auto isDouble = [&](Ir twin) { return isOffered(twin) || llvm::isa<llvm::Constant>(twin); };
  return !(isOffered(first) && isDouble(second)) && !(isOffered(second) && isDouble(first));
}

Val Flow::create(VirtualObject object) {
  state.objects[objectCount_] = std::move(object);
  return {Form::Virtual, nullptr, objectCount_++};
}

VirtualObject* Flow::virtualOf(Val value) {
  return current(value).isVirtual() ? &state.objects.at(value.object) : nullptr;
}

bool Flow::reaches(Val from, std::uint32_t object) const {
  llvm::SmallVector<Val> pending{from};
  std::set<std::uint32_t> visited;
  while (!pending.empty()) {
    const Val value = current(pending.pop_back_val());
    if (!value.isVirtual() || !visited.insert(value.object).second) continue;
    if (value.object == object) return true;
    pending.append(state.objects.at(value.object).words);
  }
  return false;
}

// What it refers to escapes first, so that it is complete before anything else is allocated.
Ir Flow::escape(std::uint32_t id) {
  assert(!b_.isInArm());
  const Val self{Form::Virtual, nullptr, id};
  VirtualObject& object = state.objects.at(id);
  for (const Val word : object.words)
    if (word.isVirtual() && word != self) boxed(word);

  Ir address = object.allocated = b_.allocate(object.bytes, object.siteAddress);
  Fact fact = object.fact;
  std::int64_t offset = sizeof(Object);
  if (object.isList()) {
    fact.contents = initialiseList(object);
    offset = layout::kOwnItems;
  } else {
    b_.store({address, 0, alias::kFresh}, b_.word(fact.shape)); // The whole header.
  }
  for (const Val word : object.words) {
    b_.store({address, offset, alias::kFresh}, boxed(word));
    offset += sizeof(Value);
  }
  const Val real = define(address, fact);
  std::ranges::replace(state.slots, self, real);
  for (auto& [otherId, other] : state.objects) std::ranges::replace(other.words, self, real);
  return address;
}

// Writes all but the items. Returns the Contents, if they are known.
Contents Flow::initialiseList(const VirtualObject& list) {
  const auto isNoNumber = [&](Val item) { return !factOf(item).mayBe(types::kNumber); };
  const bool isMixed =
      list.fact.contents == Contents::Mixed || std::ranges::any_of(list.words, isNoNumber);
  Ir allNumbers = b_.getInt1(!isMixed);
  for (const Val item : list.words)
    if (!isMixed && !factOf(item).is(types::kNumber))
      allNumbers = b_.CreateAnd(b_.isNumber(item.ir), allNumbers);
  const auto header = [&](Contents contents) {
    return b_.word(shapeOf(Kind::List) | static_cast<std::uint64_t>(contents)
                                             << (layout::kContents * CHAR_BIT));
  };
  const std::uint64_t capacity =
      (cellBytesOf(sizeClassOf(list.bytes)) - layout::kOwnItems) / sizeof(Value);

  Ir address = list.allocated;
  b_.store({address, 0, alias::kFresh},
           b_.CreateSelect(allNumbers, header(Contents::Numbers), header(Contents::Mixed)));
  b_.store({address, layout::kListItems, alias::kFresh},
           b_.CreateAdd(address, b_.word(layout::kOwnItems)));
  static_assert(layout::kListCapacity == layout::kListSize + sizeof(std::uint32_t));
  b_.store({address, layout::kListSize, alias::kFresh},
           b_.word(list.words.size() | capacity << 32));
  if (!llvm::isa<llvm::Constant>(allNumbers)) return Contents::NotAList;
  return isMixed ? Contents::Mixed : Contents::Numbers;
}

void Flow::remember(Location location, Val value) {
  assert(!b_.isInArm());
  std::erase_if(state.memory, [&](const auto& known) { return known.first == location; });
  if (state.memory.size() >= kMaxLocations) state.memory.erase(state.memory.begin());
  state.memory.emplace_back(location, current(value));
}

void Flow::wrote(const Write& write) {
  if (!write.isVisible()) return;
  state.checkpoint.reset();
  if (write.effects.callsLox) state.lastCall = ++callCount_;
  std::erase_if(state.memory, [&](const auto& known) { return write.changes(known.first.alias); });
  const bool mixesLists = write.changes(alias::kContents);
  if (!mixesLists && !write.changes(alias::kShapes)) return;
  for (auto& [value, fact] : state.facts)
    if (fact.hasInstanceShape() ? write.changes(Alias::ofShape(fact.shape)) : mixesLists)
      fact = fact.lasting();
}

// An inlined call relies to its end on the test that chose it, and never makes that again. Without
// the fact's Proof its loads could be moved ahead of the test, so a value that is at hand keeps it.
void Flow::dropUnusedFacts() {
  llvm::DenseMap<Ir, Fact> kept;
  const auto keep = [&](Val value) {
    if (value.form != Form::Boxed) return;
    if (const auto found = state.facts.find(value.ir); found != state.facts.end())
      kept[value.ir] = found->second;
  };
  for (const Val value : state.slots) keep(value);
  for (const auto& known : state.memory) keep(known.second);
  for (const auto& [id, object] : state.objects)
    if (object.allocated == nullptr) std::ranges::for_each(object.words, keep);
  state.facts = std::move(kept);
}

// Forgets those that are dead or have escaped. If that leaves many, they all escape.
void Flow::dropObjects() {
  std::map<std::uint32_t, VirtualObject> kept;
  for (std::vector<Val> pending = state.slots; !pending.empty();) {
    const Val value = pending.back();
    pending.pop_back();
    if (!value.isVirtual() || kept.contains(value.object)) continue;
    llvm::append_range(pending, (kept[value.object] = state.objects.at(value.object)).words);
  }
  state.objects = std::move(kept);
  if (state.objects.size() < kMaxObjects / 2) return;
  for (const Val value : state.slots)
    if (value.isVirtual()) boxed(value);
  state.objects.clear();
}

void Flow::trim() {
  if (state.objects.size() >= kMaxObjects) dropObjects();
  if (state.facts.size() >= kMaxFacts) dropUnusedFacts();
  if (state.ranges.size() >= kMaxFacts) state.ranges.clear();
  if (state.twins.size() >= kMaxFacts) state.twins.clear();
}

State Flow::fork(Ir condition, Odds odds) {
  State otherwise = state;
  llvm::BasicBlock* yes = b_.newBlock();
  otherwise.block = b_.newBlock();
  b_.branch(condition, yes, otherwise.block, odds);
  b_.SetInsertPoint(yes);
  return otherwise;
}

State Flow::leave() {
  state.block = b_.GetInsertBlock();
  b_.ClearInsertionPoint();
  return std::exchange(state, State());
}

void Flow::enter(State next) {
  state = std::move(next);
  b_.SetInsertPoint(state.block);
}

} // namespace lox::jit
