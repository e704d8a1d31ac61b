#include "backends/llvm/ir/slots.h"

#include <algorithm>
#include <queue>
#include <utility>

namespace lox::jit {
namespace {

struct Interval {
  StepIndex first = 0; // The step after its first write; 0 for a parameter.
  StepIndex lastRead = 0;
  StepIndex end = 0; // Writes that nothing reads still need the slot.
  bool written = false;
  bool read = false;
};

// Also returns the values in the order of their first writes.
std::vector<Slot> findIntervals(const Body& body, std::vector<Interval>& intervals) {
  std::vector<Slot> order;
  const auto write = [&](Slot value, StepIndex next) {
    Interval& interval = intervals[value];
    if (!std::exchange(interval.written, true)) {
      interval.first = next;
      order.push_back(value);
    }
    interval.end = std::max(interval.end, next);
  };
  for (const Slot parameter : body.parameters) write(parameter, 0);

  std::vector<StepIndex> loops; // The headers of those around the step, outermost first.
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    while (!loops.empty() && body.steps[loops.back()].target < at) loops.pop_back();
    if (step.op == Op::Loop) loops.push_back(at);
    for (const Operand& operand : body.operandsOf(step)) {
      if (operand.isConstant()) continue;
      Interval& interval = intervals[operand.slot];
      const auto entered = std::ranges::lower_bound(loops, interval.first);
      const StepIndex until = entered == loops.end() ? at : body.steps[*entered].target;
      interval.read = true;
      interval.lastRead = std::max(interval.lastRead, until);
      interval.end = std::max(interval.end, until);
    }
    if (step.result != kNoSlot) write(step.result, at + 1);
  }
  return order;
}

} // namespace

void assignSlots(Body& body, std::size_t valueCount) {
  std::vector<Interval> intervals(valueCount);
  std::vector<Slot> slotOf(valueCount, kNoSlot);
  using Busy = std::pair<StepIndex, Slot>;
  std::priority_queue<Busy, std::vector<Busy>, std::greater<>> busy;
  for (const Slot value : findIntervals(body, intervals)) {
    const Interval& interval = intervals[value];
    if (!interval.read) continue;
    auto slot = static_cast<Slot>(body.lifetimes.size());
    if (!busy.empty() && busy.top().first < interval.first) {
      slot = busy.top().second;
      busy.pop();
    } else {
      body.lifetimes.emplace_back();
    }
    busy.emplace(interval.end, slot);
    body.lifetimes[slot].push_back({interval.first, interval.lastRead});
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
