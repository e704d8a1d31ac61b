// Decides what runs where. A function starts in the baseline, on its first call. A function or loop
// that has run `threshold` times waits for the optimiser, which takes the hottest first. Optimised
// code that keeps exiting is compiled again with what the baseline has learned from those exits,
// and in the end without speculation.
//
// All of this happens on the program's thread, in calls from generated code.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/support/executor.h"
#include "backends/llvm/tiers/code_names.h"
#include "backends/llvm/tiers/compile_thread.h"
#include "backends/llvm/tiers/region.h"

#include <functional>
#include <unordered_map>

namespace lox::jit {

struct TierOptions {
  std::int64_t threshold = 2000;
  bool synchronous = false;
  bool logs = false;
  bool forPerf = false;
  Job::Dump dump = Job::Dump::None;
  std::function<void(std::string_view)> report; // Where the log and the dumps go.
};

class Tiers : private Executor {
public:
  Tiers(Program& program, TierOptions options);

  // Any earlier script has ended.
  void run(Routine& script);

  static Tiers& of(const CompiledFunction* function) {
    return *static_cast<Tiers*>(function->executor);
  }
  [[nodiscard]] const Baseline& baseline() const { return baseline_; }
  [[nodiscard]] const BaselineCode& baselineOf(const Routine& routine) const {
    return baselineCode_.at(&routine);
  }
  void noteFailure(Exit& exit, std::size_t reason);

private:
  static const void* onFirstCall(Closure* closure);
  static void onHot(HeatSite* site);

  const void* compileBaseline(Routine& routine);
  void addRegion(Routine& routine, HeatSite& site, std::optional<StepIndex> loop);
  void noteHeat(Region& region);
  void wait(Region& region, double runs);
  void poll();
  void startHottest();
  void install(Job& job);
  void uninstall(Region& region);
  void discardOptimisedCode();
  void log(const std::string& line) const;

  Program& program_;
  TierOptions options_;
  Baseline baseline_;
  CodeNames names_;
  CompileThread compiler_;
  std::unordered_map<const Routine*, BaselineCode> baselineCode_;
  std::deque<Region> regions_;
  std::vector<Region*> waiting_;
  Version* compiling_ = nullptr;
  bool compilingIsStale_ = false;
  std::size_t routinesSeen_ = 0;
  std::size_t versionCount_ = 0;
  std::span<std::uint64_t> exitBuffer_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

} // namespace lox::jit
