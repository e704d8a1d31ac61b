#include "tools/dap/program.h"

#include "driver/failure.h"
#include "driver/input.h"
#include "frontend/scanner.h"
#include "runtime/errors.h"
#include "tools/dap/breakpoints.h"
#include "tools/dap/console.h"
#include "tools/dap/inspector.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <utility>

namespace lox::tools::dap {
namespace {

namespace fs = std::filesystem;
using bytecode::ActiveCall;
using bytecode::Debugger;

// An evaluation that passes fewer points than this is never interrupted, so a client may send its
// next request without waiting.
constexpr std::size_t kPatience = 1'000'000;

// Whether the expression has a call or an assignment, without which it can change nothing.
bool mayHaveEffects(const std::string& expression) {
  using enum TokenKind;
  constexpr std::array kAssignments{Equal,     PlusEqual,  MinusEqual,
                                    StarEqual, SlashEqual, PercentEqual};
  constexpr std::array kEndsOfCallees{Identifier, This, RightParen, RightBracket, RightBrace};
  const Source source("", expression);
  Scanner scanner(source, Dialect::Lox);
  for (TokenKind last = Eof, kind = scanner.next().kind; kind != Eof;
       last = std::exchange(kind, scanner.next().kind)) {
    if (std::ranges::count(kAssignments, kind) > 0) return true;
    if (kind == LeftParen && std::ranges::count(kEndsOfCallees, last) > 0) return true;
  }
  return false;
}

class Program final : public Debuggee, Debugger::Listener {
public:
  Program(const Launch& launch, RuntimeOptions options, Source source, Client& client)
      : client_(client), noDebug_(launch.noDebug), runtime_(std::move(options)),
        debugger_(runtime_, std::move(source)) {
    if (launch.stopOnEntry) haltAtOnce_ = Halt::Reason::Entry;
    refuseErrors();
  }

  std::vector<Placement> setBreakpoints(const std::string& path,
                                        const std::vector<Breakpoint>& wanted) override {
    return breakpoints_.set(path, wanted);
  }
  void setStopsOnErrors(bool stops) override { stopsOnErrors_ = stops; }

  int run() override {
    debugger_.run(*this);
    flush();
    console_.reset();
    const std::string report = runtime_.outcome.classicText();
    if (!report.empty()) client_.show(Output::Error, report);
    return runtime_.outcome.status;
  }

  std::size_t frameCount() override { return calls().size(); }
  StackFrame frame(std::size_t index) override {
    const ActiveCall& call = calls()[index];
    return {call.function.empty() ? "<script>" : std::string(call.function),
            atlas_.locate(call.place)};
  }
  std::vector<Scope> scopes(std::size_t frame) override {
    return inspector_.scopesOf(calls()[frame]);
  }
  std::vector<Variable> variables(Reference parent, Children wanted, Page page) override {
    return inspector_.childrenOf(parent, wanted, page);
  }
  Variable evaluate(std::optional<std::size_t> frame, const std::string& expression,
                    Effects effects) override {
    if (effects == Effects::Forbidden && mayHaveEffects(expression))
      throw Refusal("A hover can't call or assign.");
    const ActiveCall topLevel{{}, {debugger_.files().front()}};
    const auto [value, error] = evaluateIn(frame ? calls()[*frame] : topLevel, expression);
    drain();
    if (!value) throw Refusal(error);
    return inspector_.describe(*value);
  }

private:
  struct Step {
    Command kind;
    bytecode::Depth from;
    std::size_t fromPoint;
  };

  void refuseErrors() {
    std::string text;
    for (const Diagnostic& error : debugger_.errors()) {
      const Source* file = error.module != nullptr ? error.module : debugger_.files().front();
      const auto [path, line, column] = atlas_.locate({file, error.primary.span.offset});
      text += fmt::format("{}:{}:{}: error: {}\n", path, line, column, error.message);
    }
    if (text.empty()) return;
    client_.show(Output::Error, text);
    throw Refusal(text.substr(0, text.find('\n')));
  }

  void reached(std::size_t point) override {
    point_ = point;
    flush();
    if (const auto command = client_.attend()) obey(*command);
    if (noDebug_) return;
    std::vector<std::size_t> hit = breakpointsHitAt(point);
    if (!hit.empty()) return obey(halt({.reason = Halt::Reason::Breakpoint, .breakpoints = hit}));
    if (haltAtOnce_) return obey(halt({.reason = *haltAtOnce_}));
    if (step_ && endsHere(*step_)) obey(halt({.reason = Halt::Reason::Step}));
  }

  // A function that an evaluation has left behind has no place to halt at, and can only be ended.
  void passing() override {
    flush();
    if (!isEvaluating_) {
      if (const auto command = client_.attend()) obey(*command);
    } else if (++passed_ % kPatience == 0 && client_.isImpatient()) {
      stopInterrupted(runtime_);
    }
  }

  void failed() override {
    if (noDebug_ || !stopsOnErrors_) return;
    const Outcome& error = runtime_.outcome;
    halt({.reason = Halt::Reason::Error,
          .errorName = std::string(nameOf(error.error)),
          .message = error.message,
          .detail = error.detail});
  }

  // Any step ends once its function has returned, which may be in the middle of a statement.
  [[nodiscard]] bool endsHere(const Step& step) const {
    const bytecode::Depth depth = debugger_.depth();
    if (depth < step.from) return true;
    if (debugger_.points()[point_].followsCall || step.kind == Command::StepOut) return false;
    return depth == step.from ? !beginsLoopAfter(step.fromPoint) : step.kind == Command::StepIn;
  }

  // A step from the first of a `for`'s two points to the second would seem not to have moved.
  [[nodiscard]] bool beginsLoopAfter(std::size_t earlier) const {
    const bytecode::Place from = debugger_.points()[earlier].place;
    const bytecode::Place here = debugger_.points()[point_].place;
    return earlier < point_ && from.file == here.file && from.offset == here.offset;
  }

  std::vector<std::size_t> breakpointsHitAt(std::size_t point) {
    std::vector<std::size_t> ids;
    for (const Breakpoint& breakpoint : breakpoints_.at(point))
      if (breakpoint.condition.empty() || holds(breakpoint.condition)) ids.push_back(breakpoint.id);
    return ids;
  }

  // One that fails counts as true, so that the user does not wait in vain.
  bool holds(const std::string& condition) {
    const auto [value, error] = evaluateIn(debugger_.calls(1).front(), condition);
    if (value) return !value->isFalsey();
    drain();
    client_.show(Output::Debugger, fmt::format("In the condition '{}': {}\n", condition, error));
    return true;
  }

  bytecode::Evaluation evaluateIn(const ActiveCall& call, const std::string& expression) {
    passed_ = 0;
    isEvaluating_ = true;
    bytecode::Evaluation result = debugger_.evaluate(call, expression);
    isEvaluating_ = false;
    return result;
  }

  Command halt(const Halt& why) {
    haltAtOnce_.reset();
    step_.reset();
    drain();
    const Command command = client_.halted(why);
    inspector_.forget();
    calls_.clear();
    return command;
  }

  void obey(Command command) {
    switch (command) {
    case Command::Continue: break;
    case Command::StepIn:
    case Command::StepOver:
    case Command::StepOut: step_ = {command, debugger_.depth(), point_}; break;
    case Command::Pause: haltAtOnce_ = Halt::Reason::Pause; break;
    case Command::End: stopInterrupted(runtime_);
    }
  }

  const std::vector<ActiveCall>& calls() {
    if (calls_.empty()) calls_ = debugger_.calls();
    return calls_;
  }

  void flush() {
    if (!runtime_.streams.needsFlush()) return;
    console_->drainErrors();
    runtime_.streams.flush();
  }
  void drain() {
    flush();
    console_->drain();
  }

  Client& client_;
  const bool noDebug_;
  Runtime runtime_;
  Debugger debugger_;
  Atlas atlas_{debugger_.files()};
  Breakpoints breakpoints_{debugger_.points(), atlas_};
  Inspector inspector_{runtime_, debugger_};
  std::optional<Console> console_{std::in_place, client_}; // Until the program has ended.

  bool stopsOnErrors_ = true;
  std::optional<Halt::Reason> haltAtOnce_;
  std::optional<Step> step_;
  std::size_t point_ = 0;         // The last that was reached.
  std::vector<ActiveCall> calls_; // Once they are asked for, until the program goes on.
  bool isEvaluating_ = false;
  std::size_t passed_ = 0; // The points that the present evaluation has.
};

// Reading anything else might never end, and the adapter would answer no request meanwhile.
void requireRegularFile(const fs::path& path) {
  std::error_code error;
  if (fs::is_regular_file(path, error)) return;
  throw Refusal(fmt::format("Can't read '{}': {}.", path.native(),
                            error ? error.message() : "It is not a regular file"));
}

void readInputFrom(const fs::path& path) {
  const int file = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  const int error = file < 0 || dup2(file, STDIN_FILENO) < 0 ? errno : 0;
  if (file >= 0) close(file);
  if (error != 0)
    throw Refusal(fmt::format("Can't read '{}': {}.", path.native(), std::strerror(error)));
}

std::unique_ptr<Debuggee> enterAndCompile(const Launch& launch, RuntimeOptions options,
                                          Client& client) {
  std::error_code error;
  if (!launch.folder.empty()) fs::current_path(launch.folder, error);
  if (error) throw Refusal(fmt::format("Can't enter '{}': {}.", launch.folder, error.message()));
  if (!launch.input.empty()) requireRegularFile(launch.input);
  readInputFrom(launch.input.empty() ? "/dev/null" : launch.input);

  requireRegularFile(launch.program);
  const fs::path given = fs::absolute(launch.program, error);
  const fs::path tidy = given.lexically_normal(); // Which is another file, after a symbolic link.
  options.arguments = launch.arguments;
  try {
    return std::make_unique<Program>(
        launch, std::move(options),
        driver::readFile(fs::equivalent(tidy, given, error) ? tidy : given), client);
  } catch (const driver::Failure& failure) {
    throw Refusal(failure.what());
  } catch (const Stop&) {
    throw std::bad_alloc();
  }
}

} // namespace

std::unique_ptr<Debuggee> launchProgram(const Launch& launch, RuntimeOptions options,
                                        Client& client) {
  std::error_code ignored; // A folder that has been removed cannot be gone back to.
  const fs::path own = fs::current_path(ignored);
  try {
    return enterAndCompile(launch, std::move(options), client);
  } catch (...) {
    fs::current_path(own, ignored);
    throw;
  }
}

} // namespace lox::tools::dap
