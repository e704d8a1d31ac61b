// Takes sources through the parser to one backend, and reports how each of them ended.
//
// It owns what outlives a single source: the runtime, the backend's session, and the text of every
// source so far. It is the Host that the backend sees.
#pragma once

#include "driver/choice.h"
#include "driver/options.h"
#include "driver/report/reporter.h"
#include "frontend/modules.h"
#include "frontend/parser.h"
#include "frontend/plugin.h"
#include "runtime/natives.h"
#include "runtime/runtime.h"

#include <chrono>
#include <deque>
#include <memory>
#include <optional>

namespace lox::driver {

class Engine final : public Host {
public:
  enum class End : std::uint8_t {
    Returned,    // With or without an error. Another source may follow.
    Interrupted, // By Ctrl-C.
    Exited,      // The program asked to, its output has gone, or the backend has failed.
  };

  struct Result {
    int status = 0;
    End end = End::Returned;
  };

  Engine(const Options& options, Backends backends, std::vector<native::Function> natives,
         Streams::Files files);
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  ~Engine() override { endSession(); }

  // Compiles a source, and runs it or prints it in the chosen format.
  Result run(Source source, BareExpression bare);
  // The same for each in turn, until one fails or exits.
  Result runAll(std::vector<Source> sources, BareExpression bare);
  // Flushes the output and reports Runtime::outcome.
  Result conclude();
  // After the last source, which ended with `status`: lets the backend say its last, and writes the
  // file of -o if nothing has failed. Returns loxc's exit status.
  int close(int status);
  void logStats();
  [[nodiscard]] bool readsOneExpression() const { return options_.chapter.has_value(); }
  // The globals that the next source could name.
  [[nodiscard]] std::vector<std::string_view> globalNames() const;
  [[nodiscard]] const GlobalNames& mainNames() const { return modules_.mainNames; }

  [[nodiscard]] Dialect dialect() const override { return options_.dialect; }
  [[nodiscard]] std::string_view format() const override { return options_.format; }
  [[nodiscard]] std::optional<std::string_view> option(std::string_view name) const override;
  [[nodiscard]] bool interactive() const override { return options_.continuesProgram(); }
  Runtime& runtime() override { return *runtime_; }
  void write(std::string_view text) override;
  void log(std::string_view text) override;
  void reject(std::string_view message) override;
  void fail(int status, std::string_view message) override;

private:
  using Clock = std::chrono::steady_clock;

  void start(const Backend& backend);
  void endSession();
  std::vector<Diagnostic> process(const ParseOptions& parsing);
  std::vector<Diagnostic> parseInto(Session* session, const ParseOptions& parsing);
  void endParse();
  [[nodiscard]] bool isUndefined(std::string_view global);
  void warn(BareExpression bare);

  const Options& options_;
  // The natives of plugins: as the runtime has them, or, when making an executable, as offered.
  std::vector<const NativeInfo*> pluginNatives_;
  std::vector<native::Function> unlinkedNatives_;
  bool showsFrontend_;
  std::deque<Source> sources_; // By Unit::id.
  Modules modules_;
  std::uint32_t revision_; // Of the session's backend.
  Reporter reporter_;
  std::unique_ptr<Runtime> runtime_;
  std::unique_ptr<Session> vetter_;
  std::unique_ptr<Session> session_;
  std::string_view backendName_; // That of the session.
  std::optional<Parser> parser_; // While it is sending events.
  std::optional<int> failure_;   // The status that the backend gave to fail().
  bool sawComma_ = false;        // In the last parse.
  std::string product_;          // What has been written for -o.
  bool isEnding_ = false;
  Clock::duration compiling_{};
  Clock::duration running_{};
};

} // namespace lox::driver
