#include "driver/flags.h"

#include "driver/failure.h"
#include "driver/tools.h"
#include "driver/unknown_flag.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <string_view>

namespace lox::driver {
namespace {

bool isFlag(std::string_view word) { return word.starts_with('-') && word != "-" && word != "--"; }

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

Chapter parseChapter(const std::string& text) {
  std::string_view rest = text;
  const auto chapter = static_cast<Chapter>(takeNumber<std::uint8_t>(rest).value_or(0));
  if (rest.empty() && chapter >= Chapter::Expressions && chapter <= Chapter::HashTables) {
    return chapter;
  }
  misuse(fmt::format("--chapter cannot be '{}'; choose 17 to 20. For the finished clox use "
                     "--std=clox, and for any chapter's tests use --test",
                     text));
}

class HelpLayout final : public CLI::Formatter {
public:
  HelpLayout() { column_width(36); }

  std::string make_usage(const CLI::App* /*app*/, std::string /*name*/) const override {
    return "Usage: loxc [FLAGS] FILE [ARGUMENT...]     run a program; - is standard input\n"
           "       loxc [FLAGS]                        start the REPL, or run what is piped in\n"
           "       loxc [FLAGS] --repl FILE            run a program, then start the REPL\n"
           "       loxc [FLAGS] FILE [-c] -o PATH      compile it ahead of time\n"
           "       loxc --TOOL ...                     use a tool; --TOOL --help says how\n";
  }
};

// One of the values that a flag can have.
template <typename Meaning>
struct Choice {
  std::string_view name;
  Meaning meaning;
};

struct Leading {
  std::vector<std::size_t> positions; // Of the flags, among their values.
  std::size_t wordCount = 0;
};

// If a leading flag is a tool's, chooses that tool and leaves it all the other words.
bool chooseTool(Words words, const Leading& leading, Options& options) {
  for (const Tool& tool : kTools) {
    for (const std::size_t position : leading.positions) {
      const std::string_view word = words[position];
      if (word.substr(0, word.find('=')) != tool.flag) continue;
      if (word != tool.flag)
        misuse(fmt::format("{0} takes no '='; see 'loxc {0} --help'", tool.flag));
      options.tool = &tool;
      options.arguments.assign(words.begin(), words.end());
      options.arguments.erase(options.arguments.begin() + position);
      return true;
    }
  }
  return false;
}

// Declares the flags, and writes what they say into Options.
class Flags {
public:
  explicit Flags(Options& options);

  [[nodiscard]] Leading findLeading(Words words) const;
  void parse(Words words, const Leading& leading);
  // The flag whose value would follow `word`: itself, or the last of letters such as -co. Or null.
  [[nodiscard]] const CLI::Option* named(std::string_view word) const;

private:
  [[nodiscard]] bool isLongWithOneDash(std::string_view word) const;
  [[noreturn]] void refuse(std::string_view word) const;
  template <typename Action>
  CLI::Option* addValue(const char* flag, const char* value, const char* help,
                        const Action& action) {
    return app_.add_option_function<std::string>(flag, action, help)->type_name(value);
  }
  template <typename Meaning, typename Action>
  void addChoice(const char* flag, std::vector<Choice<Meaning>> choices, const char* help,
                 Action action);
  void addBackendFlag(const char* flag, const char* help);

  void declareRunning();
  void declareViews();
  void declareCompiling();
  void declareJit();
  void declarePlugins();
  void declareTools();

  CLI::App app_{"Runs, inspects and compiles Lox programs.", "loxc"};
  Options& options_;
};

Flags::Flags(Options& options) : options_(options) {
  app_.allow_extras();
  app_.formatter(std::make_shared<HelpLayout>());
  app_.option_defaults()->take_last();
  app_.set_version_flag("--version", "loxc " LOXC_VERSION, "Print the version and exit");
  declareRunning();
  declareViews();
  declareCompiling();
  declareJit();
  declarePlugins();
  declareTools();
}

// `action` is given the meaning of the name that was chosen.
template <typename Meaning, typename Action>
void Flags::addChoice(const char* flag, std::vector<Choice<Meaning>> choices, const char* help,
                      Action action) {
  std::vector<std::string_view> names(choices.size());
  std::ranges::transform(choices, names.begin(), &Choice<Meaning>::name);
  const std::string value = fmt::format("{}", fmt::join(names, "|"));
  addValue(flag, value.c_str(), help, [=](const std::string& name) {
    const auto chosen = std::ranges::find(choices, name, &Choice<Meaning>::name);
    if (chosen == choices.end()) {
      misuse(fmt::format("{} cannot be '{}'; choose from {}", flag, name, fmt::join(names, ", ")));
    }
    action(chosen->meaning);
  });
}

void Flags::addBackendFlag(const char* flag, const char* help) {
  const std::string name(std::string_view(flag).substr(2));
  app_.add_flag_callback(flag, [this, name] { options_.backendOptions[name]; }, help);
}

void Flags::declareRunning() {
  app_.option_defaults()->group("Running");
  addValue("--backend", "auto|vm|jit", "What runs the program (default: auto)",
           [this](const std::string& name) { options_.backend = name; });
  addChoice<Dialect>("--std", {{"lox", Dialect::Lox}, {"clox", Dialect::Clox}},
                     "The dialect (default: lox)",
                     [this](Dialect dialect) { options_.dialect = dialect; });
  // CLI11 acts on flags in the order in which they are declared, so --std has been seen.
  addValue("--chapter", "N", "Be the clox of chapter 17, 18, 19 or 20: read one expression",
           [this](const std::string& number) {
             if (app_.count("--std") > 0 && options_.dialect != Dialect::Clox) {
               misuse("--chapter takes no --std=lox");
             }
             options_.dialect = Dialect::Clox;
             options_.chapter = parseChapter(number);
           });
  addValue("-e", "CODE", "Run CODE instead of a file; may be repeated",
           [this](const std::string& code) { options_.code.push_back(code); })
      ->trigger_on_parse();
  app_.add_flag("--repl", options_.repl, "Read and run one entry at a time, after any program");
  addValue("--max-heap", "SIZE", "Limit the heap, as in 256M",
           [this](const std::string& size) { options_.maxHeap = parseSize(size); });
  app_.add_flag("--gc-stress", options_.gcStress, "Collect garbage at nearly every allocation");
}

void Flags::declareViews() {
  app_.option_defaults()->group("Looking inside");
  app_.add_flag("--check", options_.check,
                "Report errors and warnings in one file or many, and run nothing");
  using enum DiagnosticStyle;
  addChoice<DiagnosticStyle>("--diagnostics",
                             {{"classic", Classic}, {"rich", Rich}, {"json", Json}},
                             "How errors look (default: rich on a terminal)",
                             [this](DiagnosticStyle style) { options_.diagnostics = style; });
  addValue("--emit", "FORMAT",
           "Print tokens, parse-trace, ast, ast-dot, bytecode, vm-code, llvm, jit-steps, inferred, "
           "llvm-opt or asm",
           [this](const std::string& name) { options_.format = name; });
  addBackendFlag("--trace", "Print the VM's stack and each instruction as it runs");
  app_.add_flag("--verify", options_.verify, "Check each form of the code, and the heap");
  app_.add_flag("--stats", options_.stats, "Report where the time and memory went");
}

void Flags::declareCompiling() {
  app_.option_defaults()->group("Compiling");
  addValue("-o", "PATH", "Write an executable, or what --emit gives",
           [this](const std::string& path) { options_.output = path; });
  app_.add_flag("-c", options_.objectOnly, "Stop at the object file");
}

void Flags::declareJit() {
  app_.option_defaults()->group("The JIT");
  addBackendFlag("--jit-log", "Log what is compiled, inlined and deoptimised");
  addValue("--jit-threshold", "N", "Optimise code once it has run N times",
           [this](const std::string& count) {
             checkThreshold(count);
             options_.backendOptions["jit-threshold"] = count;
           });
  addBackendFlag("--jit-sync", "Optimise on the main thread, so that runs repeat exactly");
  addChoice<std::string_view>(
      "--jit-dump", {{"llvm", "llvm"}, {"asm", "asm"}}, "Print what the optimising tier produces",
      [this](std::string_view form) { options_.backendOptions["jit-dump"] = form; });
  addBackendFlag("--jit-perf", "Name Lox functions for perf");
}

void Flags::declarePlugins() {
  app_.option_defaults()->group("Plugins");
  app_.add_flag("--list-backends", options_.listBackends,
                "List backends, their formats, and added natives");
  addValue("--load-plugin", "PATH", "Load a backend or natives from a shared object",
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

// These are declared only for the help. A command line that has one is never parsed here.
void Flags::declareTools() {
  app_.option_defaults()->group("Tools");
  for (const Tool& tool : kTools) app_.add_flag(tool.flag)->description(tool.help);
}

// The flags that begin `words`. CLI11 would go on to read the script's too.
Leading Flags::findLeading(Words words) const {
  Leading leading;
  std::size_t& count = leading.wordCount;
  while (count < words.size() && isFlag(words[count])) {
    leading.positions.push_back(count);
    const CLI::Option* option = named(words[count]);
    count += option != nullptr && option->get_items_expected_min() > 0 ? 2 : 1;
  }
  count = std::min(count, words.size());
  return leading;
}

const CLI::Option* Flags::named(std::string_view word) const {
  if (word.starts_with("--")) return app_.get_option_no_throw(std::string(word));
  const CLI::Option* last = nullptr;
  for (const char letter : word.substr(1)) {
    if (last != nullptr && last->get_items_expected_min() > 0) return nullptr;
    last = app_.get_option_no_throw({'-', letter});
    if (last == nullptr) break;
  }
  return last;
}

// CLI11 would read -check as -c and -h, and -emit as -e with the code `mit`.
bool Flags::isLongWithOneDash(std::string_view word) const {
  const std::string name(word.substr(0, word.find('=')));
  return name.size() > 2 && name[1] != '-' && name != "-help" && named('-' + name) != nullptr;
}

void Flags::refuse(std::string_view word) const {
  std::vector<std::string> names;
  for (const CLI::Option* option : app_.get_options()) names.push_back(option->get_name());
  refuseFlag(word, std::vector<std::string_view>(names.begin(), names.end()));
}

void Flags::parse(Words words, const Leading& leading) {
  for (const std::size_t position : leading.positions)
    if (isLongWithOneDash(words[position])) refuse(words[position]);
  try {
    app_.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    options_.reply = app_.help();
  } catch (const CLI::CallForVersion&) {
    options_.reply = app_.version() + '\n';
  } catch (const CLI::ParseError& error) {
    misuse(fmt::format("{}; see 'loxc --help'", error.what()));
  }

  if (app_.remaining_size() > 0 && options_.reply.empty()) refuse(app_.remaining().front());
}

} // namespace

Words takeFlags(Words words, Options& options) {
  // Declaring the flags is a good part of the time that a short program takes.
  if (words.empty() || !isFlag(words.front())) return words;
  Flags flags(options);
  const Leading leading = flags.findLeading(words);
  if (chooseTool(words, leading, options)) return {};
  flags.parse(words.first(leading.wordCount), leading);
  return words.subspan(leading.wordCount);
}

std::string_view firstOwnFlag(std::span<const std::string> words) {
  Options unused;
  const Flags flags(unused);
  for (const std::string_view word : words)
    if (isFlag(word) && flags.named(word.substr(0, word.find('='))) != nullptr) return word;
  return {};
}

} // namespace lox::driver
