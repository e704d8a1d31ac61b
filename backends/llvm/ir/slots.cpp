#include "backends/llvm/ir/slots.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace lox::jit {
namespace {

struct Extent {
  StepIndex first = 0; // The step after its first write; 0 for a parameter.
  StepIndex lastRead = 0;
  StepIndex end = 0; // Writes that nothing reads still need the slot.
  bool written = false;
  bool read = false;
};

// Also returns the values in the order of their first writes.
std::vector<Slot> findExtents(const Body& body, std::vector<Extent>& extents) {
  std::vector<Slot> order;
  const auto write = [&](Slot value, StepIndex next) {
    Extent& extent = extents[value];
    if (!std::exchange(extent.written, true)) {
      extent.first = next;
      order.push_back(value);
    }
    extent.end = std::max(extent.end, next);
  };
  for (const Slot parameter : body.parameters) write(parameter, 0);

  std::vector<StepIndex> loops; // The headers of those around the step, outermost first.
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    while (!loops.empty() && body.steps[loops.back()].target < at) loops.pop_back();
    if (step.op == Op::Loop) loops.push_back(at);
    for (const Operand& operand : body.operandsOf(step)) {
      if (operand.isConstant()) continue;
      Extent& extent = extents[operand.slot];
      const auto entered = std::ranges::lower_bound(loops, extent.first);
      const StepIndex until = entered == loops.end() ? at : body.steps[*entered].target;
      extent.read = true;
      extent.lastRead = std::max(extent.lastRead, until);
      extent.end = std::max(extent.end, until);
    }
    if (step.result != kNoSlot) write(step.result, at + 1);
  }
  return order;
}

} // namespace

void assignSlots(Body& body, std::size_t valueCount) {
  std::vector<Extent> extents(valueCount);
  std::vector<Slot> slotOf(valueCount, kNoSlot);
  using Busy = std::pair<StepIndex, Slot>;
  std::priority_queue<Busy, std::vector<Busy>, std::greater<>> busy;
  for (const Slot value : findExtents(body, extents)) {
    const Extent& extent = extents[value];
    if (!extent.read) continue;
    auto slot = static_cast<Slot>(body.lifetimes.size());
    if (!busy.empty() && busy.top().first < extent.first) {
      slot = busy.top().second;
      busy.pop();
    } else {
      body.lifetimes.emplace_back();
    }
    busy.emplace(extent.end, slot);
    body.lifetimes[slot].push_back({extent.first, extent.lastRead});
    slotOf[value] = slot;
  }

  const auto rename = [&](Slot& slot) { slot = slot == kNoSlot ? kNoSlot : slotOf[slot]; };
  for (Slot& parameter : body.parameters) rename(parameter);
  for (Operand& operand : body.operands) rename(operand.slot);
  for (Step& step : body.steps) rename(step.result);
}

bool Body::isLive(Slot slot, StepIndex step) const {
  const auto found = std::ranges::lower_bound(lifetimes[slot], step, {}, &Lifetime::last);
  return found != lifetimes[slot].end() && found->first <= step;
}

} // namespace lox::jit
