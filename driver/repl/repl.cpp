#include "driver/repl/repl.h"

#include "driver/failure.h"
#include "driver/input.h"
#include "driver/repl/entry.h"
#include "driver/repl/line_editor.h"
#include "driver/repl/vocabulary.h"

#include <fmt/format.h>
#include <sysexits.h>
#include <unistd.h>

#include <atomic>
#include <cctype>
#include <csignal>
#include <tuple>

namespace lox::driver {
namespace {

constexpr std::string_view kReplHelp =
    R"(Type Lox. An entry goes on until it is whole, and an expression with no ';' is printed.

  :load FILE   Run a file, and keep what it defines
  :help        Print this
  :quit        Leave

  Tab          Complete a name
  Up, Ctrl-R   Recall an entry, or search for one
  Ctrl-C       Abandon the entry, or stop the running code
  Ctrl-D       Leave
)";

std::string_view withoutBlanks(std::string_view text) {
  constexpr std::string_view kBlanks = " \t";
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

// No Lox begins with a colon, so a command takes no entry's place.
bool isCommand(std::string_view entry) {
  const std::string_view text = withoutBlanks(entry);
  return text.size() > 1 && text[0] == ':' &&
         std::isalpha(static_cast<unsigned char>(text[1])) != 0;
}

// While it lives, Ctrl-C sets a flag and interrupts any read, instead of ending the process.
class InterruptHandler {
public:
  explicit InterruptHandler(std::atomic<bool>& requested) {
    flag = &requested;
    struct sigaction action{};
    action.sa_handler = [](int) { *flag.load() = true; };
    isInstalled_ = sigaction(SIGINT, &action, &before_) == 0;
  }
  ~InterruptHandler() {
    if (isInstalled_) std::ignore = sigaction(SIGINT, &before_, nullptr);
  }
  InterruptHandler(const InterruptHandler&) = delete;
  InterruptHandler& operator=(const InterruptHandler&) = delete;

private:
  // A signal handler takes no argument of ours, so this cannot be a member.
  static inline std::atomic<std::atomic<bool>*> flag;
  struct sigaction before_{};
  bool isInstalled_ = false;
};

class Repl {
public:
  explicit Repl(Engine& engine);
  int run(std::vector<Source> first, BareExpression bareInFirst);

private:
  using Result = Engine::Result;

  Line::Kind readEntry();
  Line readLine(std::string_view prompt);
  Result runEntry();
  Result runCommand(std::string_view line);
  Result load(const std::string& path);

  Engine& engine_;
  Runtime& runtime_;
  InterruptHandler interrupts_;
  bool onTerminal_;
  std::unique_ptr<LineEditor> editor_;
  Entry entry_; // The lines so far.
  std::size_t entriesRun_ = 0;
};

Repl::Repl(Engine& engine)
    : engine_(engine), runtime_(engine.runtime()), interrupts_(*runtime_.interruptRequested),
      onTerminal_(isatty(runtime_.options.files.input) != 0), entry_(engine.dialect()) {
  if (onTerminal_ && isatty(runtime_.options.files.output) != 0) {
    editor_ = LineEditor::open(runtime_.options.files, [this](std::string_view before) {
      return namesAfter(fmt::format("{}\n{}", entry_.text(), before), engine_);
    });
  }
}

int Repl::run(std::vector<Source> first, BareExpression bareInFirst) {
  if (onTerminal_) engine_.log("loxc " LOXC_VERSION ". Type :help for help; Ctrl-D leaves.\n");
  Result result = engine_.runAll(std::move(first), bareInFirst);
  for (Line::Kind last = Line::Kind::Text;;) {
    if (result.end == Engine::End::Exited) return result.status;
    if (result.end == Engine::End::Interrupted)
      engine_.log(onTerminal_ ? "\nInterrupted.\n" : "Interrupted.\n");
    if (last == Line::Kind::End) return EX_OK;

    last = readEntry();
    if (last != Line::Kind::Text && onTerminal_) engine_.log("\n");
    const bool isEmpty = entry_.text().empty();
    if (editor_ != nullptr && !isEmpty) editor_->remember(entry_.text());
    *runtime_.interruptRequested = false;
    result = last == Line::Kind::Interrupted || isEmpty ? Result() : runEntry();
  }
}

Repl::Result Repl::runEntry() {
  const std::string& text = entry_.text();
  if (isCommand(text)) return runCommand(withoutBlanks(text));
  return engine_.run(Source(fmt::format("<entry {}>", ++entriesRun_), text), BareExpression::Print);
}

Repl::Result Repl::runCommand(std::string_view line) {
  const std::string_view name = line.substr(0, line.find_first_of(" \t"));
  if (name == ":quit") return {EX_OK, Engine::End::Exited};
  if (name == ":load") return load(std::string(withoutBlanks(line.substr(name.size()))));
  if (name == ":help")
    engine_.log(kReplHelp);
  else
    engine_.log(fmt::format("loxc: unknown command '{}'; :help lists the commands\n", name));
  return {};
}

Repl::Result Repl::load(const std::string& path) {
  try {
    if (path.empty()) misuse(":load needs a file");
    return engine_.run(readFile(path), BareExpression::Error);
  } catch (const Failure& failure) {
    engine_.log(fmt::format("loxc: {}\n", failure.what()));
    return {};
  }
}

// Returns the kind of the last line read.
Line::Kind Repl::readEntry() {
  entry_ = Entry(engine_.dialect());
  for (;;) {
    const Line line = readLine(entry_.text().empty() ? "> " : ". ");
    if (line.kind != Line::Kind::Text) return line.kind;
    // Someone who answers the second prompt with nothing wants to know what is missing.
    const bool answered = onTerminal_ && (editor_ == nullptr || !editor_->isPasting());
    if (answered && line.text.empty() && !entry_.isOpen()) return line.kind;
    entry_.addLine(line.text);
    if (isCommand(entry_.text())) return line.kind;
    if (engine_.readsOneExpression() || entry_.isWhole(engine_.mainNames())) return line.kind;
  }
}

Line Repl::readLine(std::string_view prompt) {
  if (editor_ != nullptr) return editor_->read(prompt);
  if (onTerminal_) engine_.log(prompt);
  try {
    // Through the program's own stream, so that readLine() and the REPL take turns at one buffer.
    std::optional<std::string> text = runtime_.streams.readLine();
    return text ? Line{Line::Kind::Text, std::move(*text)} : Line{Line::Kind::End, {}};
  } catch (const Stop&) {
    const bool interrupted = engine_.conclude().end == Engine::End::Interrupted;
    return {interrupted ? Line::Kind::Interrupted : Line::Kind::End, {}};
  }
}

} // namespace

int runRepl(Engine& engine, std::vector<Source> first, BareExpression bareInFirst) {
  return Repl(engine).run(std::move(first), bareInFirst);
}

} // namespace lox::driver
