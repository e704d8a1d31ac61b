#include "backends/llvm/tiers/tiers.h"

#include "backends/llvm/optimiser/translation.h"
#include "backends/llvm/tiers/deoptimiser.h"
#include "backends/llvm/tiers/host_linkage.h"
#include "backends/llvm/x86_64/compiled_function.h"

#include <fmt/format.h>

#include <algorithm>

namespace lox::jit {
namespace {

// Each exit saves every live value, so with many of both the code is better off with no exits.
constexpr std::size_t kMaxSavedValues = 4000;
constexpr std::size_t kMaxSavedValuesOfFull = 4 * kMaxSavedValues;
// Entering a piece and leaving it cost about as much as this much code saves.
constexpr std::size_t kLeastPieceSize = 12;
// How often waiting code reports its heat, and looks for finished work.
constexpr std::int64_t kRunsBetweenPolls = 500;
// Exits are cheap, and each teaches the baseline more, so a version is allowed some.
constexpr std::int64_t kFailuresAllowed = 50;
constexpr std::size_t kPruningAttempts = 2;
constexpr std::size_t kBoldAttempts = 10;
constexpr std::size_t kSpeculativeAttempts = 14;
// An exit costs about as much as this many runs of the code.
constexpr double kRunsPerFailure = 4;
// A loop with fewer iterations for each call is best compiled with its function.
constexpr std::int64_t kShortLoop = 200;
constexpr std::int64_t kCallsToJudgeBy = 8;
// Steps that quick code runs, for each unit of the threshold: between polls, and to earn full code.
// The larger the code, the longer the program's own thread would spend on translating it again.
constexpr std::int64_t kWorkBetweenPolls = 200;
constexpr std::int64_t kWorkForFull = 16000;
constexpr std::int64_t kWorkForEachUnitOfSize = 200;
// A third busy thread may be one more than there are cores.
constexpr std::int64_t kPatienceWhileBusy = 4;
constexpr std::int64_t kOrdinaryThreshold = 4; // Those below are for tests.

void grant(HeatSite& site, std::int64_t runs) {
  site.earlierOptimisedRuns = site.optimisedRuns();
  site.granted += runs - (site.code != nullptr ? 0 : site.countdown);
  site.countdown = runs;
}

llvm::FunctionType* typeOf(const Region& region, llvm::LLVMContext& context) {
  if (!region.start) return compiledFunctionType(context, region.routine->prototype->arity);
  llvm::Type* word = llvm::Type::getInt64Ty(context);
  return llvm::FunctionType::get(llvm::StructType::get(word, word), {word}, false);
}

Speculation speculationOf(const Region& region) {
  if (region.site->neverSpeculate) return Speculation::None;
  return region.attempts <= kBoldAttempts ? Speculation::Bold : Speculation::Cautious;
}

// Tests are short, and get there sooner still.
std::int64_t workToEarnFull(const Version& quick, std::int64_t threshold) {
  const auto size = static_cast<std::int64_t>(quick.translation.size);
  return (kWorkForFull + kWorkForEachUnitOfSize * size) * std::min(threshold, kOrdinaryThreshold) /
         kOrdinaryThreshold;
}

std::size_t countSavedValues(const Translation& translation) {
  std::size_t count = 0;
  for (const auto& exit : translation.exits) count += exit->bufferSize;
  return count;
}

} // namespace

Tiers::Tiers(Program& program, TierOptions options)
    : Executor(program.runtime), program_(program), options_(std::move(options)),
      log_(options_.logs ? options_.report : nullptr),
      baseline_(runtime, {onFirstCall, onHot, reinterpret_cast<const void*>(&deoptimise)}),
      names_(options_.forPerf), quick_{CompileThread(Effort::Quick, options_.synchronous)},
      full_{CompileThread(Effort::Full, options_.synchronous)},
      channel_(runtime.arena.make<ExitChannel>()) {
  checkCanRun();
  stubNames_ = {names_.add("lox_first_call", baseline_.lazyEntry()),
                names_.add("lox_resume", baseline_.resumeStub()),
                names_.add("lox_exit", baseline_.exitStub())};
  runtime.library.compile = [this](const NativeInfo& native) {
    Function* function = program_.addLibraryRoutine(native).prototype;
    adoptRoutines();
    return function;
  };
}

Tiers::~Tiers() { runtime.library.compile = nullptr; }

void Tiers::adoptRoutines() {
  for (; routinesSeen_ < program_.routines.size(); ++routinesSeen_) {
    Prototype& prototype = *program_.routines[routinesSeen_].prototype;
    prototype.executor = this;
    prototype.entry = baseline_.lazyEntry().data();
  }
}

void Tiers::run(Routine& script) {
  adoptRoutines();
  Executor::run(*script.prototype);
  if (!script.unit->polls) return; // No source follows.
  discardOptimisedCode();
  running_.erase(&script);
  baseline_.discardScript();
  script.body.reset();
}

// It takes globals that nothing assigns for constants, and a new source may assign any of them.
void Tiers::discardOptimisedCode() {
  for (Region* region : std::exchange(waiting_, {})) region->heat = 0;
  for (Region* region : std::exchange(attempted_, {})) {
    region->attempts = 0;
    region->site->neverSpeculate = false;
    uninstall(*region);
    region->versions.clear();
  }
  for (Lane* lane : {&quick_, &full_}) {
    lane->isStale |= std::exchange(lane->compiling, nullptr) != nullptr;
    lane->thread.discardCode();
  }
}

const void* Tiers::onFirstCall(Closure* closure) {
  Routine& routine = routineOf(closure->function);
  return guarded(routine.prototype, nullptr,
                 [&](Runtime&) { return of(routine.prototype).compileBaseline(routine); });
}

const void* Tiers::compileBaseline(Routine& routine) {
  const auto began = JitLog::Clock::now();
  const Body& body = program_.bodyOf(routine);
  Region* around = &addRegion(routine, *body.entry, std::nullopt, nullptr);
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    if (step.op == Op::SetProperty) numberFields.watch(*step.name);
    if (step.op != Op::Loop && step.op != Op::Piece) continue;
    while (around->start && body.steps[*around->start].target < at) around = around->parent;
    Region& region = addRegion(routine, step.siteAs<HeatSite>(), at, around);
    if (step.op == Op::Loop) around = &region;
  }
  Running& running = running_[&routine];
  const BaselineCode& code = running.code = baseline_.compile(routine);
  if (routine.mayRecur()) allowFrames(code.frameBytes);
  running.forDebuggers = names_.add(routine.label + ".baseline", code.code);
  log_.baseline(routine, code, began);
  return routine.prototype->entry = code.code.data();
}

Region& Tiers::addRegion(Routine& routine, HeatSite& site, std::optional<StepIndex> start,
                         Region* parent) {
  site.region = &running_[&routine].regions.emplace_back(Region{&routine, &site, start, parent});
  grant(site, options_.threshold);
  return *site.region;
}

void Tiers::onHot(HeatSite* site) {
  guarded(site, [&](Runtime&) {
    Tiers& tiers = of(site->function);
    tiers.noteHeat(*site->region);
    tiers.poll();
  });
}

void Tiers::noteHeat(Region& region) {
  const std::int64_t runs = std::min(options_.threshold, kRunsBetweenPolls);
  grant(*region.site, runs);
  if (region.isPiece() && !region.parent->isOversize) return;
  const HeatSite& entry = *region.routine->body->entry;
  const bool isShortLoop = region.isLoop() && entry.count() >= kCallsToJudgeBy &&
                           region.site->count() < entry.count() * kShortLoop;
  Region& chosen = isShortLoop && !entry.region->isOversize ? *entry.region : region;
  if (chosen.installed == nullptr) wait(chosen, static_cast<double>(runs));
}

bool Tiers::onWarm(Warmth& warmth) {
  auto& version = static_cast<Version&>(warmth);
  Region& region = *version.region;
  Tiers& tiers = of(region.routine->prototype);
  const std::int64_t threshold = tiers.options_.threshold;
  version.countdown = threshold * kWorkBetweenPolls;
  version.work += kWorkBetweenPolls;
  const std::int64_t enough = workToEarnFull(version, threshold) *
                              (tiers.quick_.compiling != nullptr ? kPatienceWhileBusy : 1);
  const bool isSettled =
      region.installed == &version && region.heat == 0 &&
      (tiers.quick_.compiling == nullptr || tiers.quick_.compiling->region != &region);
  if (version.work >= enough && isSettled && !tiers.full_.isBusy() &&
      !std::exchange(version.hasBeenImproved, true))
    tiers.start(tiers.full_, region, &version);
  tiers.poll();
  return region.installed != nullptr && region.installed != &version;
}

void Tiers::noteExit(Version& version) {
  Region& region = *version.region;
  Reason& reason = version.translation.reasons[std::exchange(channel_->reason, 0)];
  // Code that calls nothing does not check the stack, yet may recurse by way of its exits.
  // The baseline checks at every call.
  if (!region.start && addressOf(__builtin_frame_address(0)) < *stackLimit) uninstall(region);
  if (!reason.isFailure) return;
  for (const Blame& blame : reason.blames) blame.set();
  log_.deoptimised(region, reason);
  const auto allowed = static_cast<std::size_t>(std::min(options_.threshold, kFailuresAllowed))
                       << (region.attempts / 2);
  // A guess that took the blame will fail again and again, and the baseline learns nothing from it.
  if ((++version.failures >= allowed || !reason.blames.empty()) && region.installed == &version)
    wait(region, kRunsPerFailure);
  poll();
}

void Tiers::wait(Region& region, double runs) {
  if ((quick_.compiling != nullptr && quick_.compiling->region == &region) || region.isGivenUp ||
      (!region.start && region.isOversize))
    return;
  if (region.heat == 0) waiting_.push_back(&region);
  region.heat += runs * static_cast<double>(region.weight());
}

void Tiers::poll() {
  finish(full_);
  const auto startHottest = [&] {
    if (!quick_.isBusy() && !waiting_.empty()) start(quick_, takeHottest(), nullptr);
  };
  startHottest();
  finish(quick_);
  startHottest();
}

// Heat fades, so that code which has stopped running stops waiting.
Region& Tiers::takeHottest() {
  Region& region = **std::ranges::max_element(waiting_, {}, &Region::heat);
  region.heat = 0;
  std::erase_if(waiting_, [&](Region* other) {
    other->heat /= 2;
    if (other->heat < static_cast<double>(std::min(options_.threshold, kRunsBetweenPolls)))
      other->heat = 0;
    return other->heat == 0;
  });
  return region;
}

Version& Tiers::addVersion(Region& region, std::optional<StepSpan> span, const Version* improves) {
  Version& version = region.versions.emplace_back();
  version.countdown = options_.threshold * kWorkBetweenPolls;
  version.ranOut = onWarm;
  version.region = &region;
  version.name = fmt::format("{}.{}.{}", region.routine->label,
                             !span              ? "optimised"
                             : region.isPiece() ? "piece"
                                                : "loop",
                             ++versionCount_);
  version.span = span;
  version.outdated = runtime.arena.make<bool>();
  version.improves = improves;
  return version;
}

Request Tiers::requestFor(Version& version) {
  const Region& region = *version.region;
  const bool isFull = version.improves != nullptr;
  return {.program = &program_,
          .routine = region.routine,
          .span = version.span,
          .speculation = speculationOf(region),
          .takesNewBranches = region.attempts > kPruningAttempts,
          .isFull = isFull,
          .baseline = &baselineOf(*region.routine),
          .explains = options_.logs,
          .deoptimiser = baseline_.exitStub().data(),
          .channel = channel_,
          .warmth = isFull || region.site->neverSpeculate ? nullptr : &version,
          .hasThinProfile = options_.threshold < kOrdinaryThreshold,
          .outdated = version.outdated};
}

void Tiers::start(Lane& lane, Region& region, const Version* improves) {
  const auto began = JitLog::Clock::now();
  const bool isFull = improves != nullptr;
  if (region.attempts == 0) attempted_.push_back(&region);
  if (!isFull) region.site->neverSpeculate |= ++region.attempts > kSpeculativeAttempts;
  const std::optional<StepSpan> span = measure(region);
  if (!span && region.isOversize) return uninstall(region);

  Version& version = addVersion(region, span, improves);
  // A class may be called `llvm`, and that prefix is taken.
  auto job = std::make_unique<Job>("lox." + version.name, options_.dump, runtime.options.verify);
  HostLinkage linkage(*this);
  version.translation = translate(
      requestFor(version),
      makeCompiledFunction(*job->module, typeOf(region, *job->context), job->name), linkage);
  if (region.isPiece() && version.translation.size < kLeastPieceSize &&
      region.installed == nullptr) {
    region.versions.pop_back();
    region.isGivenUp = true;
    return;
  }
  if (countSavedValues(version.translation) > (isFull ? kMaxSavedValuesOfFull : kMaxSavedValues)) {
    region.versions.pop_back();
    if (isFull) return;
    region.site->neverSpeculate = true;
    return uninstall(region);
  }

  for (const auto& exit : version.translation.exits) exit->version = &version;
  for (const Symbol* name : version.translation.numberFields)
    numberFields.rely(*name, version.outdated);
  version.translating = JitLog::Clock::now() - began;
  lane.compiling = &version;
  lane.thread.start(std::move(job));
}

void Tiers::finish(Lane& lane) {
  const auto job = lane.isBusy() ? lane.thread.takeFinished() : nullptr;
  if (!job || std::exchange(lane.isStale, false)) return;
  Version& version = *std::exchange(lane.compiling, nullptr);
  Region& region = *version.region;
  if (version.improves != nullptr && version.improves != region.installed) return;
  if (job->code.empty()) {
    region.isGivenUp = true;
    return log_.couldNotLink(region, *job);
  }
  install(version, job->code);
  log_.optimised(version, *job);
  if (options_.dump != Job::Dump::None) options_.report(job->text);
}

void Tiers::install(Version& version, std::span<const std::byte> code) {
  Region& region = *version.region;
  const std::size_t baselineBytes = baselineOf(*region.routine).frameBytes;
  // A span runs on top of its baseline frame, which may be on top of the deoptimiser's copy.
  const std::size_t bytesBeneath = region.start ? 2 * baselineBytes : 0;
  if (region.routine->mayRecur())
    allowFrames(bytesBeneath + kCopiesInFrame * (baselineBytes + version.translation.inlinedBytes));

  // The heat of what this code takes in may all have come from here. If not, it will soon be back.
  std::erase_if(waiting_, [&](Region* other) {
    const bool isInside = other->routine == region.routine && other->isPiece() && version.span &&
                          other->start > version.span->first && other->start <= version.span->last;
    const bool isInlined = !other->start && other->installed == nullptr &&
                           std::ranges::count(version.translation.inlined, other->routine) > 0;
    if (isInside || isInlined) other->heat = 0;
    return other->heat == 0;
  });

  version.forDebuggers = names_.add(version.name, code);
  region.installed = &version;
  if (version.improves == nullptr) region.site->optimisedSize = version.translation.size;
  if (region.start) {
    grant(*region.site, 0);
    region.site->code = code.data();
  } else {
    region.routine->prototype->entry = code.data();
  }
}

void Tiers::uninstall(Region& region) {
  region.installed = nullptr;
  grant(*region.site, options_.threshold);
  region.site->code = nullptr;
  if (!region.start) region.routine->prototype->entry = baselineOf(*region.routine).code.data();
}

} // namespace lox::jit
