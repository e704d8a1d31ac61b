#include "backends/llvm/optimiser/control/loops.h"

#include <climits>

namespace lox::jit {
namespace {

// More would only be spilled.
constexpr std::size_t kMaxGlobals = 16;

bool isGlobal(const Location& location) { return location.alias.kind == Alias::Kind::Global; }

Carrier carrierOf(const Global& global) { return {Carrier::Kind::Global, global.name->id, 0}; }

Carrier carrierOf(const Location& global) {
  return carrierOf(*std::bit_cast<const Global*>(global.alias.which));
}

// The same wherever the loop is inlined. Two carriers that share a bit only share their blame.
Feedback blameBitOf(Carrier carrier, const Activation& activation) {
  const std::size_t number = carrier.kind == Carrier::Kind::Slot
                                 ? carrier.index - activation.firstSlot
                             : carrier.kind == Carrier::Kind::Word ? ~carrier.index
                                                                   : carrier.owner;
  return Feedback{1} << number % (sizeof(Feedback) * CHAR_BIT);
}

// Whether the step adds a whole constant to its own result's slot, or subtracts one.
bool countsInPlace(const Body& body, const Step& step) {
  if (step.op != Op::Add && step.op != Op::Subtract) return false;
  const std::span<const Operand> operands = body.operandsOf(step);
  const Value by = operands[1].constant;
  return operands[0].slot == step.result && by.isNumber() &&
         std::trunc(by.asNumber()) == by.asNumber();
}

} // namespace

// A first plan from the steps alone, which saves a pass or two.
void Loops::readSteps(LoopPlan& plan) {
  const Activation& top = *at_.top;
  for (StepIndex at = top.at; at <= top.step().target; ++at) {
    const Step& step = top.body.steps[at];
    if (step.result == kNoSlot || step.op == Op::Seek) continue; // That only ever counts up.
    const auto [entry, isFirst] =
        plan.varying.try_emplace({Carrier::Kind::Slot, 0, top.firstSlot + step.result});
    CarrierPlan& slot = entry->second;
    slot.wantsWhole = (isFirst || slot.wantsWhole) && countsInPlace(top.body, step);
    slot.countsUp = (isFirst || slot.countsUp) && slot.wantsWhole && step.op == Op::Add;
  }
}

std::vector<Loops::Carried> Loops::listCarried() {
  State& state = flow_.state;
  std::vector<Carried> all;
  std::set<std::uint32_t> listed;
  for (std::size_t slot = 0; slot < state.slots.size(); ++slot)
    if (!state.slots[slot].isNone())
      all.push_back({{Carrier::Kind::Slot, 0, slot}, 0, {}, state.slots[slot]});
  for (std::size_t next = 0; next < all.size(); ++next) {
    const Val value = all[next].value;
    if (!value.isVirtual() || !listed.insert(value.object).second) continue;
    const VirtualObject& object = state.objects.at(value.object);
    for (std::size_t word = 0; word < object.words.size(); ++word)
      all.push_back(
          {{Carrier::Kind::Word, object.origin, word}, value.object, {}, object.words[word]});
  }
  for (const auto& [location, value] : state.memory)
    if (isGlobal(location)) all.push_back({carrierOf(location), 0, location, value});
  return all;
}

Val* Loops::find(const Carried& carried) {
  State& state = flow_.state;
  switch (carried.carrier.kind) {
  case Carrier::Kind::Slot: return &state.slots[carried.carrier.index];
  case Carrier::Kind::Global: return const_cast<Val*>(state.recall(carried.location));
  case Carrier::Kind::Word: break;
  }
  const auto found = state.objects.find(carried.object);
  if (found == state.objects.end() || carried.carrier.index >= found->second.words.size())
    return nullptr;
  return &found->second.words[carried.carrier.index];
}

// Gives up, ahead of the loop, what the plan says that a turn would lose.
void Loops::applyPlan(const LoopPlan& plan, llvm::function_ref<void(const Global&)> preload) {
  for (const Carried& carried : listCarried()) {
    const VirtualObject* object = flow_.virtualOf(carried.value);
    if (object != nullptr &&
        (plan.varying.contains(carried.carrier) || plan.escaping.contains(object->origin)))
      flow_.boxed(carried.value);
  }
  if (plan.calls) return flow_.wrote({std::nullopt, effects::kCallsLox});
  for (const auto& [id, global] : plan.globals) preload(*global);
  for (const Alias alias : plan.changed) flow_.wrote({alias, {}});
}

void Loops::choosePhis(OpenLoop& loop) {
  for (Carried& carried : loop.carried) {
    const auto planned = loop.plan->varying.find(carried.carrier);
    if (planned == loop.plan->varying.end()) continue;
    planned->second.takesAnything |= plans_.isPessimistic;
    carried.phi
        .emplace(tools_, planned->second, *loop.note.heat, blameBitOf(carried.carrier, *at_.top))
        .choose(carried.value);
  }
}

void Loops::open(llvm::function_ref<void(const Global&)> preload) {
  const Activation& top = *at_.top;
  const Request& request = tools_.request;
  const auto [planned, isNew] = plans_.byHeader.try_emplace(at_.point());
  LoopPlan& plan = planned->second;
  if (isNew) readSteps(plan);
  top.clearDeadSlots(flow_.state, top.at);
  applyPlan(plan, preload);

  auto& heat = top.step().siteAs<HeatSite>();
  const double turns = top.weight * top.share * top.profile.scaled(top.at, heat.count());
  OpenLoop loop{&top,          top.at,
                &plan,         {.heat = &heat, .entries = at_.frequency(), .turns = turns},
                listCarried(), State()};
  // Exits go past the Loop step, or the baseline could come straight back into this code.
  if (request.speculates()) checkpoints_.take(top, top.at + 1);
  choosePhis(loop);
  if (top.parent == nullptr && request.span && request.span->first == top.at)
    for (const Carried& carried : loop.carried)
      if (carried.phi && carried.carrier.kind == Carrier::Kind::Slot)
        checkpoints_.releaseSlot(static_cast<Slot>(carried.carrier.index));
  if (request.speculates()) checkpoints_.take(top, top.at + 1);
  loop.note.entry = std::exchange(flow_.state.checkpoint, nullptr);

  loop.note.before = b_.GetInsertBlock();
  loop.note.header = b_.newBlock("loop");
  std::set<std::uint32_t> reachable;
  for (Carried& carried : loop.carried) {
    if (carried.value.isVirtual()) reachable.insert(carried.value.object);
    if (!carried.phi) continue;
    *find(carried) = carried.value = carried.phi->open(loop.note.header);
    if (llvm::PHINode* counter = carried.phi->counter()) loop.note.counters.push_back(counter);
  }
  std::erase_if(flow_.state.objects,
                [&](const auto& each) { return !reachable.contains(each.first); });
  b_.CreateBr(loop.note.header);
  b_.SetInsertPoint(loop.note.header);
  tools_.wholes.loopHeader = loop.note.header;
  loop.assumed = flow_.state;
  open_.push_back(std::move(loop));
}

void Loops::backEdge(StepIndex header) {
  OpenLoop& loop = *std::ranges::find_if(open_, [&](const OpenLoop& open) {
    return open.activation == at_.top && open.header == header;
  });
  // A virtual object cannot go through a phi.
  for (const Carried& carried : loop.carried)
    if (const Val* value = find(carried); carried.phi && value != nullptr && value->isVirtual())
      flow_.boxed(*value);
  checkObjects(loop);
  checkMemory(loop);
  for (Carried& carried : loop.carried) {
    const Val* value = find(carried);
    if (carried.phi) plans_.isStale |= carried.phi->check(value != nullptr ? *value : Val());
  }
  for (Carried& carried : loop.carried)
    if (carried.phi) carried.phi->feed();
  loop.note.latches.push_back(b_.CreateBr(loop.note.header)->getParent());
  flow_.leave();
}

void Loops::reviseVarying(LoopPlan& plan, Carrier carrier) {
  plans_.isStale |= plan.varying.try_emplace(carrier).second;
}

void Loops::checkObjects(OpenLoop& loop) {
  for (const auto& [id, assumed] : loop.assumed.objects) {
    const auto found = flow_.state.objects.find(id);
    if (found == flow_.state.objects.end() || found->second.allocated != nullptr ||
        !found->second.hasLayoutOf(assumed))
      revise(loop.plan->escaping, assumed.origin);
  }
  for (const Carried& carried : loop.carried) {
    const Val* value = find(carried);
    if (carried.carrier.kind == Carrier::Kind::Word && value != nullptr && *value != carried.value)
      reviseVarying(*loop.plan, carried.carrier);
  }
}

void Loops::checkMemory(OpenLoop& loop) {
  LoopPlan& plan = *loop.plan;
  const State& state = flow_.state;
  plan.calls |= state.lastCall != loop.assumed.lastCall;
  for (const auto& [value, assumed] : loop.assumed.facts) {
    const Fact fact = state.facts.lookup(value);
    if (assumed.hasInstanceShape() && fact.shape != assumed.shape)
      revise(plan.changed, alias::kShapes);
    if (assumed.contents == Contents::Numbers && fact.contents != assumed.contents)
      revise(plan.changed, alias::kContents);
  }

  for (const auto& [location, assumed] : loop.assumed.memory) {
    const Val* value = state.recall(location);
    if (location.alias == alias::kFixed || (value != nullptr && *value == assumed)) continue;
    if (value != nullptr && isGlobal(location))
      reviseVarying(plan, carrierOf(location));
    else
      revise(plan.changed, location.alias);
  }
  for (const auto& written : loop.written) {
    if (plan.calls || plan.globals.size() == kMaxGlobals) break;
    revise(plan.globals, written);
    reviseVarying(plan, carrierOf(*written.second));
  }
}

void Loops::closeBefore(StepIndex step) {
  while (!open_.empty() && open_.back().activation == at_.top &&
         at_.top->body.steps[open_.back().header].target < step) {
    closed.push_back(std::move(open_.back().note));
    open_.pop_back();
    tools_.wholes.loopHeader = open_.empty() ? nullptr : open_.back().note.header;
  }
}

void Loops::noteWrite(const Global& global) {
  for (OpenLoop& loop : open_) loop.written[global.name->id] = &global;
}

} // namespace lox::jit
