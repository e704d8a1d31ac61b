#include "backends/llvm/optimiser/flow.h"

#include <set>

namespace lox::jit {
namespace {

using Form = Val::Form;
using Type = Fact::Type;

// A state is copied at each branch, so what it knows is bounded, to keep translation linear.
constexpr std::size_t kMaxFacts = 256;
constexpr std::size_t kMaxLocations = 64;

Fact factOfConstant(Value value) {
  if (value.isNumber()) return {Type::Number};
  if (value.isShortString()) return {Type::ShortString};
  if (!value.isObject()) return {Type::Simple};
  if (is<HeapString>(value)) return {Type::String};
  if (is<Instance>(value)) return {Type::Object};
  if (is<Closure>(value)) return Fact::ofClosure(&routineOf(as<Closure>(value)->function));
  Fact fact = Fact::ofShape(value.asObject()->shape);
  if (is<Native>(value)) fact.native = as<Native>(value)->info;
  return fact;
}

} // namespace

Fact Fact::meet(const Fact& other) const {
  if (type != other.type) return {isString() && other.isString() ? Type::String : Type::Unknown};
  return {type, shape == other.shape ? shape : 0, routine == other.routine ? routine : nullptr,
          native == other.native ? native : nullptr};
}

const Val* State::recall(const Location& location) const {
  for (const auto& [known, value] : memory)
    if (known == location) return &value;
  return nullptr;
}

Val Flow::constant(Value value) {
  if (value.isNumber())
    return Val::number(llvm::ConstantFP::get(b_.getDoubleTy(), value.asNumber()));
  if (value.isBoolean()) return Val::boolean(b_.getInt1(!value.isFalsey()));
  if (!value.isObject() || b_.linkage.isLive()) return Val::boxed(b_.word(value.bits()));
  return learn(Val::boxed(b_.toWord(b_.linkage.object(b_, value.asObject()))),
               factOfConstant(value));
}

Val Flow::current(Val value) const {
  if (!value.isVirtual()) return value;
  Ir allocated = state.objects.at(value.object).allocated;
  return allocated != nullptr ? Val::boxed(allocated) : value;
}

Ir Flow::boxed(Val value) {
  value = current(value);
  switch (value.form) {
  case Form::Number: return b_.boxNumber(value.ir);
  case Form::Boolean: return b_.boxBoolean(value.ir);
  case Form::Virtual: return escape(value.object);
  default: return value.ir;
  }
}

Ir Flow::unboxed(Val value) {
  return value.form == Form::Number ? value.ir : b_.unbox(boxed(value));
}

Ir Flow::convert(Val value, Form form) {
  if (form == Form::Boxed) return boxed(value);
  return form == Form::Number ? unboxed(value) : value.ir;
}

std::optional<Value> Flow::constantOf(Val value) const {
  return value.form == Form::Boxed ? LowBuilder::constantOf(value.ir) : std::nullopt;
}

Fact Flow::factOf(Val value) const {
  value = current(value);
  if (value.form == Form::Number) return {Type::Number};
  if (value.form == Form::Boolean) return {Type::Simple};
  if (value.isVirtual()) return state.objects.at(value.object).fact;
  const auto known = constantOf(value);
  if (known && !is<Instance>(*known)) return factOfConstant(*known);
  const auto found = state.facts.find(value.ir);
  if (found != state.facts.end() && (!known || found->second.type == Type::Object))
    return found->second;
  return {known ? Type::Object : Type::Unknown};
}

Val Flow::learn(Val value, Fact fact) {
  value = current(value);
  if (value.form != Form::Boxed) return value;
  if (state.facts.size() >= kMaxFacts) state.facts.clear();
  state.facts[value.ir] = fact;
  return value;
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
  const Val self{Form::Virtual, nullptr, id};
  VirtualObject& object = state.objects.at(id);
  for (const Val word : object.words)
    if (word.isVirtual() && word != self) boxed(word);

  Ir address = object.allocated = b_.allocate(object.bytes, object.siteAddress);
  b_.store(address, 0, b_.word(object.fact.shape)); // The whole header.
  std::int64_t offset = sizeof(Object);
  for (const Val word : object.words) {
    b_.store(address, offset, boxed(word));
    offset += sizeof(Value);
  }
  const Val real = learn(Val::boxed(address), object.fact);
  std::ranges::replace(state.slots, self, real);
  for (auto& [otherId, other] : state.objects) std::ranges::replace(other.words, self, real);
  return address;
}

void Flow::remember(Location location, Val value) {
  std::erase_if(state.memory, [&](const auto& known) { return known.first == location; });
  if (state.memory.size() >= kMaxLocations) state.memory.erase(state.memory.begin());
  state.memory.emplace_back(location, current(value));
}

void Flow::forget(const void* family) {
  std::erase_if(state.memory, [&](const auto& known) { return known.first.family == family; });
}

void Flow::forgetShapes(ShapeId only) {
  for (auto& [value, fact] : state.facts)
    if (fact.hasInstanceShape() && (only == 0 || fact.shape == only)) fact.shape = 0;
}

void Flow::forgetAllThatChanges() {
  std::erase_if(state.memory, [](const auto& known) { return known.first.family != nullptr; });
  forgetShapes();
  state.lastCall = ++callCount_;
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
