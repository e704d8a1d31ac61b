#include "backends/llvm/ir/body_verifier.h"

#include <fmt/format.h>

#include <set>

namespace lox::jit {
namespace {

// These two give null if all is well.
const char* checkAgainstDeclaration(const Step& step) {
  if ((step.site != nullptr) != (hasSite(step.op) || step.branches))
    return "has a site where none is declared, or lacks one";
  if (step.branches && !givesTruth(step.op)) return "branches, but gives no truth";
  const OperationInfo* info = operationOf(step.op);
  if (info == nullptr) return nullptr;
  const Inputs inputs = info->inputs;
  if (inputs.more ? step.operandCount < inputs.values : step.operandCount != inputs.values)
    return "has the wrong number of operands";
  if (step.result != kNoSlot && (info->result.isEmpty() || step.branches))
    return "keeps a result that it does not give";
  if ((step.name != nullptr) != (inputs.immediate == Immediate::Name) ||
      (step.routine != nullptr) != (inputs.immediate == Immediate::Function))
    return "has the wrong immediate operand";
  return nullptr;
}

const char* checkEdge(const Body& body, StepIndex from, StepIndex to) {
  if (to >= body.steps.size()) return "leads off the end";
  const Step& target = body.steps[to];
  if (to <= from && (target.op != Op::Loop || target.target < from))
    return "goes back, but not to a loop that it is in";
  return nullptr;
}

// A slot that is read, and the step on entry to which it must be live.
using Need = std::pair<Slot, StepIndex>;

std::optional<Need> findUnmetNeed(const Body& body, std::vector<Need> pending,
                                  const std::vector<std::vector<StepIndex>>& predecessors) {
  // Following one value across a huge function for each of its many slots would be quadratic.
  constexpr std::size_t kMostNeeds = 200'000;
  std::set<Need> met;
  while (!pending.empty()) {
    const auto [slot, at] = pending.back();
    pending.pop_back();
    if (slot >= body.slotCount() || !body.isLive(slot, at)) return Need{slot, at};
    if (at == 0 && std::ranges::find(body.parameters, slot) == body.parameters.end())
      return Need{slot, at};
    if (met.size() == kMostNeeds || !met.emplace(slot, at).second) continue;
    for (const StepIndex before : predecessors[at])
      if (body.steps[before].result != slot) pending.emplace_back(slot, before);
  }
  return std::nullopt;
}

} // namespace

std::optional<std::string> findFault(const Body& body) {
  std::vector<std::vector<StepIndex>> predecessors(body.steps.size());
  std::vector<Need> needs;
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    const char* fault = checkAgainstDeclaration(step);
    body.forEachSuccessor(at, [&](StepIndex next) {
      if (fault == nullptr) fault = checkEdge(body, at, next);
      if (fault == nullptr) predecessors[next].push_back(at);
    });
    if (fault != nullptr) return fmt::format("step {} {}", at, fault);
    for (const Operand& operand : body.operandsOf(step))
      if (!operand.isConstant()) needs.emplace_back(operand.slot, at);
  }
  if (const auto need = findUnmetNeed(body, std::move(needs), predecessors))
    return fmt::format("slot {} is needed at step {}, and is not live there", need->first,
                       need->second);
  return std::nullopt;
}

} // namespace lox::jit
