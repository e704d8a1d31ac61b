#include "backends/llvm/optimiser/loops.h"

namespace lox::jit {
namespace {

using Form = Val::Form;
using CarrierKind = Carrier::Kind;

// More would only be spilled.
constexpr std::size_t kMaxGlobals = 16;

bool isGlobal(const Location& location) {
  return location.base == nullptr && location.family != nullptr;
}

Carrier carrierOf(const void* global) {
  return {CarrierKind::Global, static_cast<const Global*>(global)->name->id, 0};
}

} // namespace

std::vector<Loops::Carried> Loops::listCarried() {
  State& state = flow_.state;
  std::vector<Carried> all;
  std::set<std::uint32_t> listed;
  for (std::size_t slot = 0; slot < state.slots.size(); ++slot)
    if (!state.slots[slot].isNone())
      all.push_back({{CarrierKind::Slot, 0, slot}, 0, {}, state.slots[slot]});
  for (std::size_t next = 0; next < all.size(); ++next) {
    const Val value = all[next].value;
    if (!value.isVirtual() || !listed.insert(value.object).second) continue;
    const VirtualObject& object = state.objects.at(value.object);
    for (std::size_t word = 0; word < object.words.size(); ++word)
      all.push_back(
          {{CarrierKind::Word, object.origin, word}, value.object, {}, object.words[word]});
  }
  for (const auto& [location, value] : state.memory)
    if (isGlobal(location)) all.push_back({carrierOf(location.family), 0, location, value});
  std::erase_if(state.objects, [&](const auto& entry) { return !listed.contains(entry.first); });
  return all;
}

Val* Loops::find(const Carried& carried) {
  State& state = flow_.state;
  if (carried.carrier.kind == CarrierKind::Slot) return &state.slots[carried.carrier.index];
  if (carried.carrier.kind == CarrierKind::Global)
    return const_cast<Val*>(state.recall(carried.location));
  const auto found = state.objects.find(carried.object);
  return found == state.objects.end() ? nullptr : &found->second.words[carried.carrier.index];
}

void Loops::prepare(const Activation& activation, Point point, const Hooks& hooks) {
  LoopPlan& plan = plans_[point];
  for (StepIndex at = activation.at; at <= activation.step().target; ++at)
    if (const Slot result = activation.body.steps[at].result; result != kNoSlot)
      plan.varying.insert({CarrierKind::Slot, 0, activation.firstSlot + result});
  activation.clearDeadSlots(flow_.state, activation.at);

  for (const Carried& carried : listCarried()) {
    const VirtualObject* object = flow_.virtualOf(carried.value);
    if (object != nullptr &&
        (plan.varying.contains(carried.carrier) || plan.escaping.contains(object->origin)))
      flow_.boxed(carried.value);
  }
  if (plan.calls) return flow_.forgetAllThatChanges();
  if (plan.addsFields) flow_.forgetShapes();
  for (const auto& [id, global] : plan.globals) hooks.preload(*global);
  for (const void* family : plan.stored) flow_.forget(family);
}

llvm::BasicBlock* Loops::open(const Activation& activation, Point point, const Hooks& hooks) {
  LoopPlan& plan = plans_[point];
  OpenLoop loop{&activation,   activation.at, &plan, static_cast<bool>(hooks.check),
                listCarried(), State()};
  for (const Carried& carried : loop.carried) {
    const auto check = plan.checks.find(carried.carrier);
    if (!loop.guesses || check == plan.checks.end() || plan.boxed.contains(carried.carrier))
      continue;
    const bool lasts = !check->second.hasInstanceShape() || !(plan.calls || plan.addsFields);
    const Fact::Type type = flow_.factOf(carried.value).type;
    const bool possible = type == Fact::Type::Unknown || type == check->second.type;
    if (lasts && possible && !carried.value.isVirtual()) hooks.check(carried.value, check->second);
  }

  llvm::BasicBlock* header = b_.newBlock("loop");
  for (Carried& carried : loop.carried) {
    if (!plan.varying.contains(carried.carrier)) continue;
    const Fact fact = flow_.factOf(carried.value);
    Form form = fact.isNumber() ? Form::Number : carried.value.form;
    if (plan.boxed.contains(carried.carrier)) form = Form::Boxed;
    carried.mayEnterAsNumber = fact.type == Fact::Type::Unknown;
    Ir input = flow_.convert(carried.value, form);
    carried.phi = llvm::PHINode::Create(input->getType(), 2, "", header);
    carried.phi->addIncoming(input, b_.GetInsertBlock());
    *find(carried) = carried.value = {form, carried.phi};
  }
  llvm::BasicBlock* before = b_.CreateBr(header)->getParent();
  b_.SetInsertPoint(header);
  flow_.sideEffect();
  loop.assumed = flow_.state;
  loop.assumed.block = header;
  open_.push_back(std::move(loop));
  return before;
}

void Loops::backEdge(const Activation& activation, StepIndex header) {
  OpenLoop& loop = *std::ranges::find_if(open_, [&](const OpenLoop& open) {
    return open.activation == &activation && open.header == header;
  });
  // A virtual object cannot go through a phi.
  for (const Carried& carried : loop.carried) {
    const Val* value = find(carried);
    if (carried.phi != nullptr && value != nullptr && value->isVirtual()) flow_.boxed(*value);
  }
  verifyObjects(loop);
  verifyMemory(loop);
  for (const Carried& carried : loop.carried)
    if (carried.phi != nullptr) feedPhi(loop, carried);
  b_.CreateBr(loop.assumed.block);
  flow_.leave();
}

void Loops::feedPhi(OpenLoop& loop, const Carried& carried) {
  const Val* found = find(carried);
  Ir input = llvm::PoisonValue::get(carried.phi->getType()); // If the pass is stale anyway.
  if (found != nullptr && !found->isNone()) {
    const Form form = carried.value.form;
    const bool isNumber = flow_.factOf(*found).isNumber();
    if (form == Form::Boxed || (form == Form::Number ? isNumber : found->form == form))
      input = flow_.convert(*found, form);
    else
      revise(loop.plan->boxed, carried.carrier);
    if (isNumber && carried.mayEnterAsNumber && loop.guesses &&
        !loop.plan->boxed.contains(carried.carrier))
      revise(loop.plan->checks, std::pair(carried.carrier, Fact{Fact::Type::Number}));
  }
  carried.phi->addIncoming(input, b_.GetInsertBlock());
}

void Loops::verifyObjects(OpenLoop& loop) {
  for (const auto& [id, assumed] : loop.assumed.objects) {
    const auto found = flow_.state.objects.find(id);
    if (found == flow_.state.objects.end() || found->second.allocated != nullptr ||
        found->second.fact != assumed.fact)
      revise(loop.plan->escaping, assumed.origin);
  }
  for (const Carried& carried : loop.carried) {
    const Val* value = find(carried);
    if (carried.carrier.kind == CarrierKind::Word && value != nullptr && *value != carried.value)
      revise(loop.plan->varying, carried.carrier);
  }
}

void Loops::verifyMemory(OpenLoop& loop) {
  LoopPlan& plan = *loop.plan;
  const State& state = flow_.state;
  const bool calls = state.lastCall != loop.assumed.lastCall;
  plan.calls |= calls;
  for (const auto& [value, fact] : loop.assumed.facts)
    if (fact.hasInstanceShape() && state.facts.lookup(value).shape != fact.shape)
      stale_ = plan.addsFields = true;

  for (const auto& [location, assumed] : loop.assumed.memory) {
    const Val* value = state.recall(location);
    if (location.family == nullptr || (value != nullptr && *value == assumed)) continue;
    const auto hasPhi = [&, family = location.family](const Carried& carried) {
      return carried.location.family == family && carried.phi != nullptr;
    };
    if (value == nullptr || !isGlobal(location)) {
      revise(plan.stored, location.family);
    } else if (std::ranges::none_of(loop.carried, hasPhi)) {
      plan.varying.insert(carrierOf(location.family));
      stale_ = true;
    }
  }
  for (const auto& used : loop.globals)
    if (!plan.calls && plan.globals.size() < kMaxGlobals) revise(plan.globals, used);
  plan.varying.insert(loop.written.begin(), loop.written.end());
}

void Loops::closeBefore(const Activation& activation, StepIndex step) {
  while (!open_.empty() && open_.back().activation == &activation &&
         activation.body.steps[open_.back().header].target < step)
    open_.pop_back();
}

void Loops::noteCheck(Val value, Fact fact) {
  for (OpenLoop& loop : open_) {
    if (!loop.guesses) continue;
    for (const Carried& carried : loop.carried) {
      if (carried.value != value || loop.plan->boxed.contains(carried.carrier)) continue;
      const bool helps = carried.phi != nullptr ? fact.isNumber() && carried.mayEnterAsNumber
                                                : !fact.hasInstanceShape() || !loop.plan->calls;
      if (helps) revise(loop.plan->checks, std::pair(carried.carrier, fact));
    }
  }
}

void Loops::noteGlobal(const Global& global, bool written) {
  for (OpenLoop& loop : open_) {
    loop.globals[global.name->id] = &global;
    if (written) loop.written.insert(carrierOf(&global));
  }
}

} // namespace lox::jit
