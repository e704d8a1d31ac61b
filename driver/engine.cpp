#include "driver/engine.h"

#include "driver/failure.h"
#include "driver/frontend_views.h"
#include "driver/output.h"
#include "driver/plugins/natives.h"
#include "runtime/errors.h"
#include "tools/check/warnings.h"

#include <fmt/format.h>
#include <sysexits.h>

#include <algorithm>
#include <iterator>
#include <new>
#include <utility>

namespace lox::driver {
namespace {

std::unique_ptr<Runtime> makeRuntime(const Options& options, Streams::Files files) {
  return std::make_unique<Runtime>(RuntimeOptions{.clox = options.dialect == Dialect::Clox,
                                                  .gcStress = options.gcStress,
                                                  .verify = options.verify,
                                                  .maxHeapBytes = options.maxHeap.value_or(0),
                                                  .arguments = options.arguments,
                                                  .files = files});
}

// Until it has strings, clox checks `+` as it does any other arithmetic.
void rewordWithoutStrings(Runtime& runtime) {
  if (runtime.outcome.error != ErrorId::CannotAdd) return;
  Outcome original = std::move(runtime.outcome);
  recordError(runtime, ErrorId::NotNumbers);
  runtime.outcome.trace = std::move(original.trace);
  runtime.outcome.detail = std::move(original.detail);
}

double milliseconds(std::chrono::nanoseconds time) {
  return std::chrono::duration<double, std::milli>(time).count();
}

} // namespace

Engine::Engine(const Options& options, Backends backends, std::vector<native::Function> natives,
               Streams::Files files) try
    : options_(options), showsFrontend_(backends.chosen == &frontendViews()),
      modules_({.marksEnds = interactive() && options.format.empty(), .unsaved = {}}),
      revision_(backends.revision), reporter_(options, files.error, sources_, modules_),
      runtime_(makeRuntime(options, files)) {
  if (options.dialect == Dialect::Clox) natives.clear();
  if (options.format.empty()) {
    for (const native::Function& function : natives)
      pluginNatives_.push_back(&definePluginNative(*runtime_, function));
  } else if (options.makesBinary()) {
    unlinkedNatives_ = std::move(natives);
  }
  if (showsFrontend_) return;
  if (backends.vetter != nullptr) vetter_ = backends.vetter->start(*this);
  if (backends.chosen == nullptr) return;
  try {
    start(*backends.chosen);
  } catch (const std::bad_alloc&) {
    if (backends.fallback == nullptr) throw;
    start(*backends.fallback);
  }
} catch (const Stop&) {
  throw std::bad_alloc(); // --max-heap leaves no room even for the natives.
}

void Engine::start(const Backend& backend) {
  session_ = backend.start(*this);
  backendName_ = backend.name;
  if (session_ == nullptr) {
    throw Failure(failure_.value_or(EX_SOFTWARE),
                  fmt::format("the backend '{}' could not start", backend.name));
  }
}

void Engine::endSession() {
  isEnding_ = true;
  parser_.reset();
  session_.reset();
  runtime_->streams.flush();
}

int Engine::close(int status) {
  endSession();
  const int closing = conclude().status;
  if (status != EX_OK) return status;
  if (closing != EX_OK || !options_.output || failure_) return closing;
  for (const auto& placement : modules_.placements)
    protectSource(std::string(placement.module->source.path()), *options_.output);
  saveOutput(*options_.output, product_, options_.format == kExecutable);
  return EX_OK;
}

Engine::Result Engine::run(Source source, BareExpression bare) {
  const Source& kept = sources_.emplace_back(std::move(source));
  runtime_->outcome = {};
  modules_.forget([this](std::string_view mark) { return isUndefined(mark); });
  if (options_.checksManyFiles()) modules_.mainNames = GlobalNames(); // Each is a program.
  const GlobalNames before = modules_.mainNames;
  std::vector<Diagnostic> errors;
  try {
    errors = process({.dialect = options_.dialect,
                      .recovery = reporter_.recovery(),
                      .bareExpression = bare,
                      .unlinkedNatives = unlinkedNatives_,
                      .modules = &modules_,
                      .revision = revision_,
                      .chapter = options_.chapter});
  } catch (const Stop&) {
    endParse(); // The outcome says why: a backend ran out of heap, or could not write.
  }

  std::string text;
  for (const Diagnostic& error : errors) text += reporter_.describe(error, kept);
  log(text);
  const Result result = conclude();
  if (errors.empty() && result.status != EX_OK && before.hasImports())
    modules_.mainNames.restore(before, [this](std::string_view name) { return isUndefined(name); });
  return errors.empty() ? result : Result{EX_DATAERR, result.end};
}

Engine::Result Engine::runAll(std::vector<Source> sources, BareExpression bare) {
  Result result;
  for (Source& source : sources) {
    result = run(std::move(source), bare);
    if (result.status != EX_OK || result.end != End::Returned) break;
  }
  return result;
}

std::vector<Diagnostic> Engine::process(const ParseOptions& parsing) {
  if (showsFrontend_) {
    View view = renderView(options_.format, sources_.back(), parsing);
    write(view.text);
    return std::move(view.errors);
  }

  const Clock::time_point start = Clock::now();
  std::vector<Diagnostic> errors;
  if (vetter_ != nullptr) errors = parseInto(vetter_.get(), parsing);
  if (errors.empty() && !failure_) errors = parseInto(session_.get(), parsing);
  if (errors.empty() && !failure_) warn(parsing.bareExpression);
  const Clock::time_point parsed = Clock::now();
  compiling_ += parsed - start;

  if (errors.empty() && !failure_ && session_ != nullptr) session_->finish();
  (format().empty() ? running_ : compiling_) += Clock::now() - parsed;
  return errors;
}

bool Engine::isUndefined(std::string_view global) {
  return runtime_->symbols[global].global.value.isUndefined();
}

// Finding warnings takes a second parse. A run pays for it only if it has a comma to warn of.
void Engine::warn(BareExpression bare) {
  // That parse sees one source alone, and would miss what the others define.
  const bool wantsAll = options_.check && !options_.continuesProgram() && !options_.chapter;
  if (!wantsAll && !(sawComma_ && format().empty() && reporter_.isRich())) return;
  const check::Program program(
      sources_.back(),
      {.dialect = options_.dialect, .bareExpression = bare, .pluginNatives = pluginNatives_});
  std::vector<check::Warning> warnings = check::warningsOf(program);
  std::erase_if(warnings, [&](const check::Warning& warning) {
    return !wantsAll && warning.code != check::kDiscardedValue;
  });
  log(reporter_.describe(warnings, *program.files().front().source));
}

std::vector<Diagnostic> Engine::parseInto(Session* session, const ParseOptions& parsing) {
  const Source& source = sources_.back();
  const Unit unit{static_cast<std::uint32_t>(sources_.size() - 1), source.path(), source.text()};
  Emitter* emitter = session == nullptr ? nullptr : &session->begin(unit);
  std::vector<Diagnostic> errors = parser_.emplace(source, emitter, parsing).parse();
  sawComma_ = parser_->sawComma();
  endParse();
  return errors;
}

// However far it got, the files that it imported belong to this unit. The runtime has one for each
// placement, in the same order.
void Engine::endParse() {
  parser_.reset();
  const auto unit = static_cast<std::uint32_t>(sources_.size() - 1);
  ImportedFiles& files = runtime_->importedFiles;
  for (const auto& [module, base, at] : std::span(modules_.placements).subspan(files.size())) {
    files.push_back({unit, base, module->source.path(), {at.offset, at.length, at.line}});
    reporter_.noteImport(files.back(), module->source);
  }
}

std::vector<std::string_view> Engine::globalNames() const {
  std::vector<std::string_view> names = modules_.mainNames.imported();
  std::ranges::copy(runtime_->globalNames(), std::back_inserter(names));
  return names;
}

Engine::Result Engine::conclude() {
  using enum Outcome::End;
  const bool flushed = runtime_->streams.flush();
  if (options_.chapter == Chapter::Values) rewordWithoutStrings(*runtime_);
  const Outcome outcome = std::exchange(runtime_->outcome, {});
  log(reporter_.describe(outcome));
  if (failure_ || !flushed || outcome.end == Exited || outcome.end == IoError) {
    return {failure_.value_or(outcome.status), End::Exited};
  }
  return {outcome.status, outcome.end == Interrupted ? End::Interrupted : End::Returned};
}

void Engine::logStats() {
  const HeapStats& heap = runtime_->heap.stats();
  log(fmt::format("compiling     {:10.3f} ms\n"
                  "running       {:10.3f} ms\n"
                  "collections   {:10.3f} ms in {} minor and {} major\n"
                  "longest pause {:10.3f} ms\n"
                  "peak heap     {:10} KiB\n",
                  milliseconds(compiling_), milliseconds(running_), milliseconds(heap.totalPause),
                  heap.minorCollections, heap.majorCollections, milliseconds(heap.longestPause),
                  std::max(heap.peakBytes, runtime_->heap.usedBytes()) >> 10U));
  if (!backendName_.empty()) log(fmt::format("backend       {:>10}\n", backendName_));
}

std::optional<std::string_view> Engine::option(std::string_view name) const {
  const auto found = options_.backendOptions.find(name);
  if (found == options_.backendOptions.end()) return std::nullopt;
  return found->second;
}

void Engine::write(std::string_view text) {
  if (options_.output) {
    product_ += text;
    return;
  }
  try {
    runtime_->streams.write(text);
  } catch (const Stop&) {
    if (!isEnding_) throw; // Not through a destructor. The outcome will say what went wrong.
  }
}

void Engine::log(std::string_view text) { runtime_->streams.report(text); }

void Engine::reject(std::string_view message) {
  if (parser_) {
    parser_->reject(message);
  } else {
    fail(EX_DATAERR, message);
  }
}

void Engine::fail(int status, std::string_view message) {
  failure_ = status;
  log(fmt::format("loxc: {}\n", message));
}

} // namespace lox::driver
