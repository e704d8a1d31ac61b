#include "backends/llvm/tiers/jit_log.h"

#include <fmt/format.h>

#include <map>

namespace lox::jit {
namespace {

double milliseconds(std::chrono::nanoseconds time) {
  return std::chrono::duration<double, std::milli>(time).count();
}

std::string describeInlining(const Translation& translation) {
  std::map<std::string_view, int> counts;
  for (const Routine* routine : translation.inlined) ++counts[routine->label];
  std::string text;
  for (const auto& [label, count] : counts)
    text += fmt::format("{} {}{}", text.empty() ? "; inlined" : ",", label,
                        count > 1 ? fmt::format(" x{}", count) : "");
  return text;
}

} // namespace

void JitLog::baseline(const Routine& routine, const BaselineCode& code,
                      Clock::time_point began) const {
  if (!report_) return;
  write(fmt::format("baseline {}: {} steps, {} bytes in {:.3f} ms", routine.label,
                    routine.body->steps.size(), code.code.size(),
                    milliseconds(Clock::now() - began)));
}

void JitLog::optimised(const Version& version, const Job& job) const {
  if (!report_) return;
  const Region& region = *version.region;
  write(fmt::format("{} {}{}: size {}, {} bytes in {:.1f} + {:.1f} ms{}",
                    version.improves != nullptr ? "recompiled" : "optimised", region.describe(),
                    region.site->neverSpeculate ? ", without speculation" : "",
                    version.translation.size, job.code.size(), milliseconds(version.translating),
                    milliseconds(job.time), describeInlining(version.translation)));
}

void JitLog::couldNotLink(const Region& region, const Job& job) const {
  if (report_) write(fmt::format("could not link {}: {}", region.describe(), job.text));
}

void JitLog::deoptimised(const Region& region, Reason& reason) const {
  if (!report_ || reason.text.empty()) return;
  write(fmt::format("deoptimised {}: {}", region.describe(), std::exchange(reason.text, {})));
}

void JitLog::write(const std::string& line) const {
  report_(fmt::format("[jit {:7.1f} ms] {}\n", milliseconds(Clock::now() - started_), line));
}

} // namespace lox::jit
