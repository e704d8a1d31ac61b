// The LLVM backend as the driver sees it. docs/jit.md follows a function through its folders:
//
//   ir/         the parser's events become high-level IR, which is indexed for the tiers
//   baseline/   that IR becomes simple machine code, which gathers feedback
//   optimiser/  that IR and its feedback become low-level IR
//   codegen/    LLVM optimises and compiles low-level IR, and ORC links it
//   tiers/      what is compiled when, and the way back from optimised code
//   inference/  what can be known of a whole program without running it
//   aot/        the same optimiser with that in place of feedback, for executables
//   support/    what generated code needs while it runs
//   x86_64/     all that is specific to the processor
#include "frontend/plugin.h"
#include "runtime/heap/poison.h"

#include "backends/llvm/aot/linker.h"
#include "backends/llvm/aot/whole_program.h"
#include "backends/llvm/inference/printer.h"
#include "backends/llvm/ir/body_printer.h"
#include "backends/llvm/ir/module.h"
#include "backends/llvm/ir/recorder.h"
#include "backends/llvm/tiers/tiers.h"

#include <array>
#include <charconv>
#include <tuple>

#include <sysexits.h>

namespace lox::jit {
namespace {

TierOptions tierOptionsOf(Host& host) {
  TierOptions options;
  if (const auto text = host.option("jit-threshold"))
    std::from_chars(text->data(), text->data() + text->size(), options.threshold);
  options.threshold =
      std::clamp<std::int64_t>(options.threshold, 1, std::numeric_limits<std::uint32_t>::max());
  options.synchronous = host.option("jit-sync").has_value();
  options.logs = host.option("jit-log").has_value();
  options.forPerf = host.option("jit-perf").has_value();
  if (const auto dump = host.option("jit-dump"))
    options.dump = *dump == "asm" ? Job::Dump::Assembly : Job::Dump::Llvm;
  options.report = [&host](std::string_view text) { host.log(text); };
  return options;
}

class JitSession final : public Session {
public:
  // Throws std::bad_alloc if it is to run programs, and the system will not let it.
  explicit JitSession(Host& host)
      : host_(host), program_(std::make_unique<Program>(host.runtime())) {
    if (host.format().empty()) tiers_ = std::make_unique<Tiers>(*program_, tierOptionsOf(host));
  }
  JitSession(const JitSession&) = delete;
  JitSession& operator=(const JitSession&) = delete;
  // The process is ending, and taking a large program apart is a good share of the cost of running
  // it.
  ~JitSession() override {
    if (!kAddressSanitizer) std::ignore = program_.release();
  }

  Emitter& begin(const Unit& unit) override {
    path_ = unit.path;
    emitter_.reset();
    // Entries that run build on one another. Those that are only shown stand alone.
    if (!tiers_) program_ = std::make_unique<Program>(host_.runtime());
    emitter_ = makeRecorder(*program_, program_->addUnit({.id = unit.id,
                                                          .polls = host_.interactive(),
                                                          .keepsNames = host_.format() == "llvm"}));
    return *emitter_;
  }

  void finish() override {
    const std::string_view format = host_.format();
    if (format.empty()) {
      tiers_->run(emitter_->outermost());
    } else if (format == "llvm") {
      host_.write(program_->wholeIr(path_)->print());
    } else if (format == "jit-steps") {
      host_.write(printSteps(*program_));
    } else if (format == "inferred") {
      host_.write(printInference(*program_));
    } else if (format == "llvm-opt" || format == "asm") {
      host_.write(compileWholeProgram(*program_, path_,
                                      format == "asm" ? Product::Assembly : Product::OptimisedIr));
    } else {
      const std::string object = compileWholeProgram(*program_, path_, Product::ObjectFile);
      const Linked linked = format == "object" ? Linked{object, {}} : linkExecutable(object);
      if (linked.failure) return host_.fail(EX_IOERR, *linked.failure);
      host_.write(linked.bytes);
    }
  }

private:
  Host& host_;
  std::unique_ptr<Program> program_;
  std::string path_;
  std::unique_ptr<Recorder> emitter_;
  std::unique_ptr<Tiers> tiers_;
};

constexpr auto kFormats = std::to_array<Format>({
    {"llvm", "high-level LLVM IR, one call for each operation"},
    {"jit-steps", "that IR as the JIT's tiers index it, with frame slots"},
    {"inferred", "those steps, with what an executable knows of each value"},
    {"llvm-opt", "LLVM IR after lowering and optimisation"},
    {"asm", "the machine code of that IR"},
    {"object", "an object file (-c -o PATH)"},
    {"executable", "an executable (-o PATH)"},
});

constexpr Backend kBackend{
    .name = "jit",
    .summary = "native code, through LLVM",
    .runs = true,
    .formats = kFormats,
    .start = [](Host& host) -> std::unique_ptr<Session> {
      return std::make_unique<JitSession>(host);
    },
};

} // namespace
} // namespace lox::jit

LOXC_PLUGIN(lox::jit::kBackend)
