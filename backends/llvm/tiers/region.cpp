#include "backends/llvm/tiers/region.h"

#include "backends/llvm/ir/profile.h"

#include <fmt/format.h>

#include <algorithm>

namespace lox::jit {
namespace {

constexpr std::size_t kPieceSteps = kMaxRegionSteps / 3;

// A piece goes no further than what it is in.
StepIndex endOf(const Region& region) {
  if (region.isPiece()) return endOf(*region.parent);
  const Body& body = *region.routine->body;
  return region.start ? body.steps[*region.start].target : body.lastStep();
}

} // namespace

std::size_t Region::weight() const {
  return std::min<std::size_t>(endOf(*this) - start.value_or(0) + 1, kPieceSteps);
}

std::string Region::describe() const {
  if (!start) return routine->label;
  if (isPiece() && site->position.line == 0) return routine->label + ", first piece";
  return fmt::format("{}, {} at line {}", routine->label, isPiece() ? "piece" : "loop",
                     site->position.line);
}

std::optional<StepSpan> measure(Region& region) {
  const Body& body = *region.routine->body;
  const Profile profile(body);
  const StepIndex first = region.start.value_or(0);
  const StepIndex end = endOf(region);
  // Code without speculation has the steps that never ran too.
  const auto sizeUpTo = [&](StepIndex last) -> std::size_t {
    return region.site->neverSpeculate ? last - first : profile.sizeOf(first, last);
  };
  region.isOversize = sizeUpTo(end) > kMaxRegionSteps;
  if (!region.start) return std::nullopt;
  if (!region.isPiece() && !region.isOversize) return StepSpan{first, end};

  // It ends where other code can begin, and outside any loop that it has room for.
  for (StepIndex at = first + 1; at <= end; ++at) {
    const Step& step = body.steps[at];
    if (step.op == Op::Loop && sizeUpTo(step.target) <= kPieceSteps)
      at = step.target;
    else if (step.op == Op::Loop ||
             (step.op == Op::Piece &&
              (sizeUpTo(at) > kPieceSteps || step.siteAs<HeatSite>().code != nullptr)))
      return StepSpan{first, at - 1};
  }
  return StepSpan{first, end};
}

} // namespace lox::jit
