#include "driver/repl/repl.h"

#include "driver/repl/entry.h"
#include "driver/repl/line_editor.h"
#include "runtime/natives.h"

#include <fmt/format.h>
#include <sysexits.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <tuple>

namespace lox::driver {
namespace {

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
  int run();

private:
  Line::Kind readEntry(Entry& entry);
  Line readLine(std::string_view prompt);
  [[nodiscard]] std::vector<std::string_view> vocabulary(bool afterDot) const;

  Engine& engine_;
  Runtime& runtime_;
  InterruptHandler interrupts_;
  bool onTerminal_;
  std::unique_ptr<LineEditor> editor_;
  Names seen_;
};

Repl::Repl(Engine& engine)
    : engine_(engine), runtime_(engine.runtime()), interrupts_(*runtime_.interruptRequested),
      onTerminal_(isatty(runtime_.options.files.input) != 0) {
  if (onTerminal_ && isatty(runtime_.options.files.output) != 0) {
    editor_ = LineEditor::open(runtime_.options.files,
                               [this](bool afterDot) { return vocabulary(afterDot); });
  }
}

int Repl::run() {
  if (onTerminal_) engine_.log("loxc " LOXC_VERSION ". Tab completes a name; Ctrl-D leaves.\n");
  for (std::size_t count = 1;;) {
    Entry entry(engine_.dialect());
    const Line::Kind last = readEntry(entry);
    if (last != Line::Kind::Text && onTerminal_) engine_.log("\n");
    *runtime_.interruptRequested = false;

    if (last != Line::Kind::Interrupted && !entry.text().empty()) {
      const auto [status, end] = engine_.run(
          Source(fmt::format("<entry {}>", count++), entry.text()), BareExpression::Print);
      if (end == Engine::End::Exited) return status;
      if (end == Engine::End::Interrupted)
        engine_.log(onTerminal_ ? "\nInterrupted.\n" : "Interrupted.\n");
    }
    if (last == Line::Kind::End) return EX_OK;
  }
}

// Returns the kind of the last line read.
Line::Kind Repl::readEntry(Entry& entry) {
  for (;;) {
    const Line line = readLine(entry.text().empty() ? "> " : ". ");
    if (line.kind != Line::Kind::Text) return line.kind;
    // Someone who answers the second prompt with nothing wants to know what is missing.
    const bool answered = onTerminal_ && (editor_ == nullptr || !editor_->isPasting());
    if (answered && line.text.empty() && !entry.isOpen()) return line.kind;
    entry.addLine(line.text, seen_);
    if (entry.isWhole()) return line.kind;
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

std::vector<std::string_view> Repl::vocabulary(bool afterDot) const {
  if (!afterDot) {
    std::vector<std::string_view> names = engine_.globalNames();
    for (const TokenInfo& token : kTokenInfo) names.push_back(token.keyword);
    return names;
  }
  // Knowing the receiver would mean running it, so offer any name that might be a property.
  std::vector<std::string_view> names(seen_.begin(), seen_.end());
  if (engine_.dialect() == Dialect::Clox) return names;
  for (const auto methods : {listMethods(), mapMethods(), stringMethods()}) {
    for (const NativeInfo& method : methods) names.push_back(method.name);
  }
  return names;
}

} // namespace

int runRepl(Engine& engine) { return Repl(engine).run(); }

} // namespace lox::driver
