#include "driver/options.h"

#include "driver/failure.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>
#include <sysexits.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <limits>
#include <string_view>
#include <utility>

namespace lox::driver {
namespace {

constexpr std::string_view kExecutable = "executable";
constexpr std::string_view kObject = "object";

[[noreturn]] void misuse(const std::string& message) { throw Failure(EX_USAGE, message); }

// Reads the number that begins `text`, and leaves the rest.
template <typename Number>
std::optional<Number> takeNumber(std::string_view& text) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{}) return std::nullopt;
  text.remove_prefix(end - text.data());
  return number;
}

std::size_t parseSize(const std::string& text) {
  constexpr std::string_view kUnits = "KkMmGgTt";
  std::string_view rest = text;
  const std::size_t count = takeNumber<std::size_t>(rest).value_or(0);
  std::size_t shift = 0;
  if (rest.size() == 1 && kUnits.find(rest) != std::string_view::npos) {
    shift = 10 * (kUnits.find(rest) / 2 + 1);
    rest = {};
  }
  if (count == 0 || !rest.empty() || count > std::numeric_limits<std::size_t>::max() >> shift) {
    misuse(fmt::format("--max-heap takes a size such as 256M or 2G, not '{}'", text));
  }
  return count << shift;
}

void checkThreshold(const std::string& text) {
  std::string_view rest = text;
  if (takeNumber<std::int32_t>(rest).value_or(0) < 1 || !rest.empty()) {
    misuse(fmt::format("--jit-threshold takes a whole number from 1 to {}, not '{}'",
                       std::numeric_limits<std::int32_t>::max(), text));
  }
}

// Declares the flags, and gathers what they say into Options.
class CommandLine {
public:
  explicit CommandLine(bool flagsFollowFile);

  void parse(std::span<const char* const> words);
  // Whether the words after the file ask to compile it, and so cannot be meant for the script.
  [[nodiscard]] bool compilesAfterFile() const {
    return !options_.code && operands_.size() > 1 && (operands_[1] == "-o" || operands_[1] == "-c");
  }
  Options finish();

private:
  template <typename Action>
  CLI::Option* addValue(const char* flag, const char* value, const char* help,
                        const Action& action) {
    return app_.add_option_function<std::string>(flag, action, help)->type_name(value);
  }
  template <typename Action>
  void addChoice(const char* flag, std::vector<std::string_view> names, const char* help,
                 Action action);
  void addBackendFlag(const char* flag, const char* help);

  void declareRunning();
  void declareViews();
  void declareCompiling();
  void declareJit();
  void declarePlugins();

  void settleInput();
  void settleOutput();
  void settleBackend();

  CLI::App app_{"Runs, inspects and compiles Lox programs.", "loxc"};
  Options options_;
  std::vector<std::string> operands_;
  std::optional<std::string> output_;
  bool objectOnly_ = false;
};

CommandLine::CommandLine(bool flagsFollowFile) {
  app_.positionals_at_end(!flagsFollowFile)->allow_extras();
  app_.get_formatter()->column_width(36);
  app_.option_defaults()->take_last();
  app_.set_version_flag("--version", "loxc " LOXC_VERSION, "Print the version and exit");
  app_.add_option("FILE", operands_, "The program, or - for standard input, then its arguments")
      ->type_name("")
      ->take_all();
  declareRunning();
  declareViews();
  declareCompiling();
  declareJit();
  declarePlugins();
}

// `action` is given the index of the name that was chosen.
template <typename Action>
void CommandLine::addChoice(const char* flag, std::vector<std::string_view> names, const char* help,
                            Action action) {
  const std::string value = fmt::format("{}", fmt::join(names, "|"));
  addValue(flag, value.c_str(), help, [=](const std::string& name) {
    const auto chosen = std::ranges::find(names, name);
    if (chosen == names.end()) {
      misuse(fmt::format("{} cannot be '{}'; choose from {}", flag, name, fmt::join(names, ", ")));
    }
    action(chosen - names.begin(), name);
  });
}

void CommandLine::addBackendFlag(const char* flag, const char* help) {
  const std::string name(std::string_view(flag).substr(2));
  app_.add_flag_callback(flag, [this, name] { options_.backendOptions[name]; }, help);
}

void CommandLine::declareRunning() {
  app_.option_defaults()->group("Running");
  addValue("--backend", "vm|jit", "What runs the program (default: vm)",
           [this](const std::string& name) { options_.backend = name; });
  addChoice("--std", {"lox", "clox"}, "The dialect (default: lox)",
            [this](auto index, auto&) { options_.dialect = static_cast<Dialect>(index); });
  addValue("-e", "CODE", "Run CODE instead of a file",
           [this](const std::string& code) { options_.code = code; });
  app_.add_flag("--repl", options_.repl, "Read and run one entry at a time");
  addValue("--max-heap", "SIZE", "Limit the heap, as in 256M",
           [this](const std::string& size) { options_.maxHeap = parseSize(size); });
  app_.add_flag("--gc-stress", options_.gcStress, "Collect garbage at every allocation");
}

void CommandLine::declareViews() {
  app_.option_defaults()->group("Looking inside");
  app_.add_flag("--check", options_.check, "Report compile errors and run nothing");
  addChoice(
      "--diagnostics", {"classic", "rich", "json"}, "How errors look (default: rich on a terminal)",
      [this](auto index, auto&) { options_.diagnostics = static_cast<DiagnosticStyle>(index); });
  addValue("--emit", "FORMAT",
           "Print tokens, parse-trace, ast, ast-dot, bytecode, llvm, llvm-opt or asm",
           [this](const std::string& name) { options_.format = name; });
  addBackendFlag("--trace", "Print the VM's stack and each instruction as it runs");
  app_.add_flag("--stats", options_.stats, "Report where the time and memory went");
}

void CommandLine::declareCompiling() {
  app_.option_defaults()->group("Compiling");
  addValue("-o", "PATH", "Write an executable",
           [this](const std::string& path) { output_ = path; });
  app_.add_flag("-c", objectOnly_, "Stop at the object file");
}

void CommandLine::declareJit() {
  app_.option_defaults()->group("The JIT");
  addBackendFlag("--jit-log", "Log what is compiled, inlined and deoptimised");
  addValue("--jit-threshold", "N", "Optimise code once it has run N times",
           [this](const std::string& count) {
             checkThreshold(count);
             options_.backendOptions["jit-threshold"] = count;
           });
  addBackendFlag("--jit-sync", "Optimise on the main thread, so that runs repeat exactly");
  addChoice("--jit-dump", {"llvm", "asm"}, "Print what the optimising tier produces",
            [this](auto, auto& name) { options_.backendOptions["jit-dump"] = name; });
  addBackendFlag("--jit-perf", "Name Lox functions for perf");
}

void CommandLine::declarePlugins() {
  app_.option_defaults()->group("Plugins");
  app_.add_flag("--list-backends", options_.listBackends, "List every backend and its formats");
  addValue("--load-plugin", "PATH", "Load a backend from a shared object",
           [this](const std::string& path) { options_.plugins.push_back(path); })
      ->trigger_on_parse();
  addValue("--plugin-option", "NAME[=VALUE]", "Pass an option to the backend",
           [this](const std::string& setting) {
             const std::size_t equals = setting.find('=');
             options_.backendOptions[setting.substr(0, equals)] =
                 equals == std::string::npos ? "" : setting.substr(equals + 1);
           })
      ->trigger_on_parse();
}

void CommandLine::parse(std::span<const char* const> words) {
  try {
    app_.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    options_.reply = app_.help();
  } catch (const CLI::CallForVersion&) {
    options_.reply = app_.version() + '\n';
  } catch (const CLI::ParseError& error) {
    misuse(fmt::format("{}; see 'loxc --help'", error.what()));
  }

  // CLI11 splits a word such as "[a,b]", and a script must get its arguments as they were typed.
  if (app_.get_positionals_at_end()) {
    const auto count = std::ranges::count(app_.parse_order(), app_.get_option("FILE"));
    operands_.assign(words.end() - count, words.end());
  }

  for (const std::string& word : app_.remaining()) {
    if (word == "--") continue;
    std::vector<std::string> flags;
    for (const CLI::Option* option : app_.get_options()) {
      if (option->nonpositional()) flags.push_back(option->get_name());
    }
    misuse(fmt::format("unknown flag '{}'; choose from {}", word, fmt::join(flags, ", ")));
  }
}

Options CommandLine::finish() {
  if (options_.reply.empty()) {
    settleInput();
    settleOutput();
    settleBackend();
  }
  return std::move(options_);
}

void CommandLine::settleInput() {
  auto next = operands_.begin();
  if (!options_.code && next != operands_.end()) options_.file = *next++;
  if (next != operands_.end() && *next == "--") ++next;
  options_.arguments.assign(next, operands_.end());
  if (options_.repl && (options_.file || options_.code)) misuse("--repl takes no program");
}

void CommandLine::settleOutput() {
  std::string& format = options_.format;
  if (objectOnly_ || output_) {
    if (!format.empty() && format != kObject && format != kExecutable) {
      misuse(fmt::format("--emit={} prints to standard output, and takes no -o or -c", format));
    }
    if (format.empty() || objectOnly_) format = objectOnly_ ? kObject : kExecutable;
  }
  if (options_.check && !format.empty()) misuse("--check takes no --emit, -o or -c");
  if ((options_.check || !format.empty()) && !options_.arguments.empty()) {
    misuse(fmt::format("unexpected '{}' after the program, which will not run",
                       options_.arguments.front()));
  }
  if (format != kObject && format != kExecutable) return;

  if (options_.repl) misuse("--repl takes no -o or -c");
  const std::filesystem::path source = options_.file.value_or("-");
  if (!output_ && format == kObject && source != "-") output_ = source.stem().string() + ".o";
  if (output_.value_or("").empty()) misuse("name the file to write with -o");
  std::error_code ignored;
  if (std::filesystem::equivalent(source == "-" ? "/dev/stdin" : source, *output_, ignored)) {
    misuse(fmt::format("the output '{}' would overwrite the source", *output_));
  }
  options_.backendOptions["output"] = *output_;
}

void CommandLine::settleBackend() {
  const bool tunesJit = std::ranges::any_of(
      options_.backendOptions, [](const auto& option) { return option.first.starts_with("jit-"); });
  if (options_.backend.empty()) options_.backend = tunesJit ? "jit" : "vm";
  if (options_.backend == "jit" && options_.backendOptions.contains("trace")) {
    misuse("--trace needs --backend=vm");
  }
}

} // namespace

Options parseCommandLine(std::span<const char* const> words) {
  CommandLine running(/*flagsFollowFile=*/false);
  running.parse(words);
  if (!running.compilesAfterFile()) return running.finish();

  CommandLine compiling(/*flagsFollowFile=*/true);
  compiling.parse(words);
  return compiling.finish();
}

} // namespace lox::driver
