// Decides what runs where. A function starts in the baseline, on its first call. A region that has
// run `threshold` times waits for quick code, and the hottest gets it first. Quick code that stays
// hot earns full code, on a thread of its own, so that no quick job ever waits for that. Code that
// keeps exiting is compiled again with what those exits have taught, then with fewer guesses, and
// in the end with none.
//
// All of this happens on the program's thread, in calls from generated code.
#pragma once

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/support/executor.h"
#include "backends/llvm/tiers/code_names.h"
#include "backends/llvm/tiers/compile_thread.h"
#include "backends/llvm/tiers/jit_log.h"
#include "backends/llvm/tiers/region.h"

#include <unordered_map>

namespace lox::jit {

struct TierOptions {
  std::int64_t threshold = 2000;
  bool synchronous = false;
  bool logs = false;
  bool forPerf = false;
  Job::Dump dump = Job::Dump::None;
  JitLog::Report report; // Where the log and the dumps go.
};

class Tiers : private Executor {
public:
  // Throws std::bad_alloc for want of a stack, and a Refusal of a thread or of executable memory.
  Tiers(Program& program, TierOptions options);
  Tiers(const Tiers&) = delete;
  Tiers& operator=(const Tiers&) = delete;
  ~Tiers();

  // In the REPL it then frees the script's own code, and all optimised code.
  void run(Routine& script);

  static Tiers& of(const CompiledFunction* function) {
    return *static_cast<Tiers*>(function->executor);
  }
  [[nodiscard]] const Baseline& baseline() const { return baseline_; }
  [[nodiscard]] const BaselineCode& baselineOf(const Routine& routine) const {
    return running_.at(&routine).code;
  }
  // A guard of the version has just left.
  void noteExit(Version& version);

private:
  // A thread, and its one job.
  struct Lane {
    CompileThread thread;
    Version* compiling = nullptr;
    bool isStale = false; // Whether it has a job for an earlier source instead.

    [[nodiscard]] bool isBusy() const { return compiling != nullptr || isStale; }
  };

  // What a function has from its first call on.
  struct Running {
    BaselineCode code;
    CodeNames::Name forDebuggers;
    std::list<Region> regions;
  };

  static const void* onFirstCall(Closure* closure);
  static void onHot(HeatSite* site);
  static bool onWarm(Warmth& warmth);

  const void* compileBaseline(Routine& routine);
  Region& addRegion(Routine& routine, HeatSite& site, std::optional<StepIndex> start,
                    Region* parent);
  void noteHeat(Region& region);
  void wait(Region& region, double runs);
  void poll();
  Region& takeHottest();
  Version& addVersion(Region& region, std::optional<StepSpan> span, const Version* improves);
  Request requestFor(Version& version);
  void start(Lane& lane, Region& region, const Version* improves);
  void finish(Lane& lane);
  void install(Version& version, std::span<const std::byte> code);
  void uninstall(Region& region);
  void adoptRoutines();
  void discardOptimisedCode();

  Program& program_;
  TierOptions options_;
  JitLog log_;
  Baseline baseline_;
  CodeNames names_;
  Lane quick_;
  Lane full_;
  std::array<CodeNames::Name, 3> stubNames_;
  std::unordered_map<const Routine*, Running> running_;
  std::vector<Region*> attempted_; // Those that have been given to the optimiser.
  std::vector<Region*> waiting_;
  std::size_t routinesSeen_ = 0;
  std::size_t versionCount_ = 0;
  ExitChannel* channel_;
};

} // namespace lox::jit
