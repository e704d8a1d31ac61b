#include "backends/llvm/tiers/tiers.h"

#include "backends/llvm/optimiser/low_builder.h"
#include "backends/llvm/tiers/deoptimiser.h"
#include "backends/llvm/tiers/host_linkage.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

namespace lox::jit {
namespace {

using Clock = std::chrono::steady_clock;

// LLVM's time grows faster than its input, so more than this stays in the baseline. Its loops may
// not.
constexpr std::size_t kMaxSteps = 3000;
// Each exit saves every live value, so with many of both the code is better off with no exits.
constexpr std::size_t kMaxSavedValues = 4000;
// How often waiting code reports its heat, and looks for finished work.
constexpr std::int64_t kRunsBetweenPolls = 500;
// Exits are cheap, and each teaches the baseline more, so a version is allowed some.
constexpr std::int64_t kFailuresAllowed = 50;
constexpr std::size_t kSpeculativeAttempts = 10;
// An exit costs about as much as this many runs of the code.
constexpr double kRunsPerFailure = 4;
// A loop with fewer iterations for each call is best compiled with its function.
constexpr std::int64_t kShortLoop = 200;
constexpr std::int64_t kCallsToJudgeBy = 8;

double milliseconds(std::chrono::nanoseconds time) {
  return std::chrono::duration<double, std::milli>(time).count();
}

void grant(HeatSite& site, std::int64_t runs) {
  site.granted += runs - site.countdown;
  site.countdown = runs;
}

std::string describe(const Region& region) {
  if (!region.loop) return region.routine->label;
  return fmt::format("{}, loop at line {}", region.routine->label, region.site->position.line);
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

llvm::FunctionType* typeOf(const Region& region, llvm::LLVMContext& context) {
  if (!region.loop) return compiledFunctionType(context, region.routine->prototype->arity);
  llvm::Type* word = llvm::Type::getInt64Ty(context);
  return llvm::FunctionType::get(llvm::StructType::get(word, word), {word}, false);
}

} // namespace

Tiers::Tiers(Program& program, TierOptions options)
    : Executor(program.runtime), program_(program), options_(std::move(options)),
      baseline_(runtime, {onFirstCall, onHot}), names_(options_.forPerf),
      compiler_(options_.synchronous) {
  names_.add("lox_first_call", baseline_.lazyEntry());
  names_.add("lox_resume", baseline_.resumeStub());
}

void Tiers::run(Routine& script) {
  discardOptimisedCode();
  for (; routinesSeen_ < program_.routines.size(); ++routinesSeen_) {
    Prototype& prototype = *program_.routines[routinesSeen_].prototype;
    prototype.executor = this;
    prototype.entry = baseline_.lazyEntry().data();
  }
  Executor::run(*script.prototype);
}

// It takes globals that nothing assigns for constants, and a new source may assign any of them.
void Tiers::discardOptimisedCode() {
  for (Region& region : regions_) {
    region.heat = 0;
    if (std::exchange(region.attempts, 0) == 0) continue;
    region.site->neverSpeculate = false;
    uninstall(region);
  }
  waiting_.clear();
  compilingIsStale_ = compiling_ != nullptr;
}

const void* Tiers::onFirstCall(Closure* closure) {
  Routine& routine = routineOf(closure->function);
  return guarded(routine.prototype, nullptr,
                 [&](Runtime&) { return of(routine.prototype).compileBaseline(routine); });
}

const void* Tiers::compileBaseline(Routine& routine) {
  const auto started = Clock::now();
  const Body& body = program_.bodyOf(routine);
  addRegion(routine, *body.entry, std::nullopt);
  for (StepIndex at = 0; at < body.steps.size(); ++at)
    if (body.steps[at].op == Op::Loop) addRegion(routine, body.steps[at].siteAs<HeatSite>(), at);
  const BaselineCode& code = baselineCode_[&routine] = baseline_.compile(routine);
  if (!routine.prototype->name.empty()) allowFrames(code.frameBytes);
  names_.add(routine.label + ".baseline", code.code);
  if (options_.logs)
    log(fmt::format("baseline {}: {} steps, {} bytes in {:.3f} ms", routine.label,
                    body.steps.size(), code.code.size(), milliseconds(Clock::now() - started)));
  return routine.prototype->entry = code.code.data();
}

void Tiers::addRegion(Routine& routine, HeatSite& site, std::optional<StepIndex> loop) {
  Region& region = regions_.emplace_back();
  region.routine = &routine;
  region.site = &site;
  region.loop = loop;
  site.region = &region;
  grant(site, options_.threshold);
}

void Tiers::onHot(HeatSite* site) {
  guarded(site, [&](Runtime&) {
    Tiers& tiers = of(site->function);
    if (site->code == nullptr) tiers.noteHeat(*site->region);
    tiers.poll();
  });
}

void Tiers::noteHeat(Region& region) {
  const std::int64_t runs = std::min(options_.threshold, kRunsBetweenPolls);
  grant(*region.site, runs);
  HeatSite& entry = *region.routine->body->entry;
  const bool isShortLoop = region.loop && entry.count() >= kCallsToJudgeBy &&
                           region.site->count() < entry.count() * kShortLoop;
  const bool withFunction = isShortLoop && entry.region->size <= kMaxSteps;
  Region& chosen = withFunction ? *entry.region : region;
  if (chosen.installed == nullptr) wait(chosen, static_cast<double>(runs));
}

void Tiers::noteFailure(Exit& exit, std::size_t reason) {
  Version& version = *exit.version;
  Region& region = *version.region;
  if (exit.blamed != nullptr) exit.blamed->entryFailed = true;
  exit.logged.resize(exit.reasons.size());
  if (options_.logs && !exit.logged[reason]) {
    exit.logged[reason] = true;
    log(fmt::format("deoptimised {}: {}", describe(region), exit.reasons[reason]));
  }
  const auto allowed = static_cast<std::size_t>(std::min(options_.threshold, kFailuresAllowed))
                       << (region.attempts / 2);
  if (++version.failures >= allowed && region.installed == &version) wait(region, kRunsPerFailure);
  poll();
}

void Tiers::wait(Region& region, double runs) {
  if (compiling_ != nullptr && compiling_->region == &region) return;
  if (region.heat == 0) {
    if (region.size > kMaxSteps) return;
    const Body& body = *region.routine->body;
    const StepIndex last = region.loop ? body.steps[*region.loop].target
                                       : static_cast<StepIndex>(body.steps.size() - 1);
    const StepIndex first = region.loop.value_or(0);
    region.site->neverSpeculate |= region.attempts >= kSpeculativeAttempts;
    region.size = region.site->neverSpeculate ? last - first : countStepsRun(body, first, last);
    if (region.size > kMaxSteps) return uninstall(region);
    waiting_.push_back(&region);
  }
  region.heat += runs * static_cast<double>(region.size);
}

void Tiers::poll() {
  if (compiling_ == nullptr && !waiting_.empty()) startHottest();
  if (compiling_ == nullptr) return;
  if (const auto job = compiler_.takeFinished()) {
    install(*job);
    if (!waiting_.empty()) startHottest();
  }
}

void Tiers::startHottest() {
  Region& region = **std::ranges::max_element(waiting_, {}, &Region::heat);
  // Heat fades, so that code which has stopped running stops waiting.
  region.heat = 0;
  std::erase_if(waiting_, [&](Region* other) {
    other->heat /= 2;
    if (other->heat < static_cast<double>(std::min(options_.threshold, kRunsBetweenPolls)))
      other->heat = 0;
    return other->heat == 0;
  });

  const auto started = Clock::now();
  ++region.attempts;
  Version& version = region.versions.emplace_back();
  version.region = &region;
  version.name = fmt::format("{}.{}.{}", region.routine->label, region.loop ? "loop" : "optimised",
                             ++versionCount_);
  // A class may be called `llvm`, and that prefix is taken.
  auto job = std::make_unique<Job>("lox." + version.name, options_.dump);
  HostLinkage linkage(*this);
  const Request request{&program_,     region.routine,
                        region.loop,   !region.site->neverSpeculate,
                        options_.logs, reinterpret_cast<const void*>(&deoptimise),
                        &exitBuffer_};
  version.translation = translate(
      request, makeCompiledFunction(*job->module, typeOf(region, *job->context), job->name),
      linkage);
  std::size_t savedValues = 0;
  for (const auto& exit : version.translation.exits) {
    exit->version = &version;
    savedValues += exit->bufferSize;
  }
  if (savedValues > kMaxSavedValues) {
    region.site->neverSpeculate = true;
    region.versions.pop_back();
    uninstall(region);
    return;
  }
  version.translating = Clock::now() - started;
  compiling_ = &version;
  compiler_.start(std::move(job));
}

void Tiers::install(Job& job) {
  Version& version = *std::exchange(compiling_, nullptr);
  Region& region = *version.region;
  if (std::exchange(compilingIsStale_, false)) return;
  if (job.code.empty()) {
    region.size = kMaxSteps + 1;
    if (options_.logs) log(fmt::format("could not link {}: {}", describe(region), job.text));
    return;
  }

  std::size_t frameBytes = region.loop ? 0 : baselineOf(*region.routine).frameBytes;
  for (const Routine* inlined : version.translation.inlined) {
    frameBytes = std::max(frameBytes, baselineOf(*inlined).frameBytes);
    // Its heat may all have come from here. If not, it will soon be back.
    Region& callee = *inlined->body->entry->region;
    if (std::erase(waiting_, &callee) > 0) callee.heat = 0;
  }
  allowFrames(frameBytes * 2);
  names_.add(version.name, job.code);
  region.installed = &version;
  region.site->optimisedSize = version.translation.size;
  if (region.loop) {
    region.site->code = job.code.data();
    grant(*region.site, 0);
  } else {
    region.routine->prototype->entry = job.code.data();
  }

  if (options_.logs)
    log(fmt::format("optimised {}{}: size {}, {} bytes in {:.1f} + {:.1f} ms{}", describe(region),
                    region.site->neverSpeculate ? ", without speculation" : "",
                    version.translation.size, job.code.size(), milliseconds(version.translating),
                    milliseconds(job.time), describeInlining(version.translation)));
  if (options_.dump != Job::Dump::None) options_.report(job.text);
}

void Tiers::uninstall(Region& region) {
  region.installed = nullptr;
  region.site->code = nullptr;
  if (!region.loop) region.routine->prototype->entry = baselineOf(*region.routine).code.data();
  grant(*region.site, options_.threshold);
}

void Tiers::log(const std::string& line) const {
  options_.report(
      fmt::format("[jit {:7.1f} ms] {}\n", milliseconds(Clock::now() - started_), line));
}

} // namespace lox::jit
