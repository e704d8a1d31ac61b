// --jit-log: a line for each thing that the tiers do.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/codegen/orc.h"
#include "backends/llvm/tiers/region.h"

#include <chrono>
#include <functional>

namespace lox::jit {

class JitLog {
public:
  using Clock = std::chrono::steady_clock;
  using Report = std::function<void(std::string_view)>;

  explicit JitLog(Report report) : report_(std::move(report)) {} // Empty for no log.

  void baseline(const Routine& routine, const BaselineCode& code, Clock::time_point began) const;
  void optimised(const Version& version, const Job& job) const;
  void couldNotLink(const Region& region, const Job& job) const;
  void deoptimised(const Region& region, Reason& reason) const; // Once for each reason.

private:
  void write(const std::string& line) const;

  Report report_;
  Clock::time_point started_ = Clock::now();
};

} // namespace lox::jit
