#include "driver/forecast.h"

#include "frontend/outline.h"
#include "frontend/scanner.h"
#include "runtime/natives.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <memory_resource>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace lox::driver {
namespace {

using enum TokenKind;

// In bytes of source that the VM can run meanwhile: starting the JIT, and compiling a byte.
constexpr double kCostOfStarting = 15e6;
constexpr double kCostOfByte = 500;
constexpr std::size_t kBytesForAName = 64; // A guess, which saves growing the table.
constexpr double kEndless = std::numeric_limits<double>::infinity();

// The script, or all the functions and methods of one name.
struct Callable {
  bool isDeclared = false;
  double bytes = 0;
  double work = 0; // The bytes that one call runs: first its own, and then its callees' too.
  std::uint32_t lastCall = 0;
  enum class Visit : std::uint8_t { None, Begun, Done } visit = Visit::None;
};

struct Call {
  std::uint32_t callee;
  std::uint32_t previous; // Of the same caller. 0 is none.
  double times;
};

// Reads from the end of some text. A comment there may mislead it, into an unknown name.
class Backwards {
public:
  explicit Backwards(std::string_view text) : text_(text) {}

  bool takes(char wanted) {
    takeWhile(isBlank);
    const bool isThere = text_.ends_with(wanted);
    text_.remove_suffix(isThere ? 1 : 0);
    return isThere;
  }
  std::string_view takeWord() {
    takeWhile(isBlank);
    return takeWhile(isInWord);
  }

private:
  static bool isBlank(char c) { return c == ' ' || c == '\n' || c == '\t' || c == '\r'; }
  static bool isInWord(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
  }
  std::string_view takeWhile(bool (*holds)(char)) {
    const std::string_view before = text_;
    while (!text_.empty() && holds(text_.back())) text_.remove_suffix(1);
    return before.substr(text_.size());
  }

  std::string_view text_;
};

// It skims, because reading every token would add a third to the VM's time on a program that is
// long and brief.
class Forecast {
public:
  explicit Forecast(const Source& source) : text_(source.text()), scanner_(source, Dialect::Lox) {
    names_.reserve(text_.size() / kBytesForAName);
    // What comes before a `(` that is no call costs nothing to call.
    for (const TokenInfo& token : kTokenInfo) declare(token.keyword);
    for (const std::string_view word : {"catch", "throw"}) declare(word);
    const std::vector<const NativeInfo*> natives = allNatives();
    for (const NativeInfo* native : natives) declare(native->name);
    // These call their argument, as often as a list is long.
    for (const NativeInfo* native : natives)
      if (!native->body.empty()) addCall(named(native->name), named("(argument)"), 1);
  }

  bool isBrief() { return read() && totalWork() < kCostOfStarting + kCostOfByte * reachedBytes_; }

private:
  // A function's body, a class's, or a loop's. It ends with a `}` or a `;` at its own depth.
  struct Stretch {
    std::uint32_t callable = 0;
    double times = 1; // For each call.
    int depth = -1;
    bool isClass = false;
  };

  std::uint32_t named(std::string_view name) {
    const auto [entry, isNew] = names_.try_emplace(name, callables_.size());
    if (isNew) callables_.emplace_back();
    return entry->second;
  }

  std::uint32_t declare(std::string_view name) {
    const std::uint32_t number = named(name);
    callables_[number].isDeclared = true;
    return number;
  }

  void addCall(std::uint32_t caller, std::uint32_t callee, double times) {
    const auto call = static_cast<std::uint32_t>(calls_.size());
    calls_.push_back({callee, std::exchange(callables_[caller].lastCall, call), times});
  }

  // Gives the bytes since the last time to the innermost stretch.
  void settle() {
    Callable& callable = callables_[open_.back().callable];
    const double bytes = offset_ - std::exchange(settled_, offset_);
    callable.bytes += bytes;
    callable.work += bytes * open_.back().times;
  }

  void open(std::uint32_t callable, double times, bool isClass = false) {
    settle();
    open_.push_back({callable, times, depth_, isClass});
  }

  void closeStretches() {
    for (; open_.size() > 1 && open_.back().depth >= depth_; open_.pop_back()) settle();
  }

  // After `for (`: the turns of `var i = 0; i < 9; i = i + 1)` or `i += 1)`, with any name and
  // numbers.
  std::optional<double> readCountedLoop() {
    constexpr std::array kPattern{Var,        Identifier, Equal,  Number,    Semicolon,
                                  Identifier, Less,       Number, Semicolon, Identifier,
                                  Equal,      Identifier, Plus,   Number,    RightParen};
    constexpr std::size_t kLongIncrement = 5; // The tokens of `= i + 1)`.
    std::array<double, 3> numbers{};
    double* next = numbers.data();
    for (const auto* wanted = kPattern.begin(); wanted != kPattern.end(); ++wanted) {
      const Token token = scanner_.next();
      if (token.kind == PlusEqual && wanted == kPattern.end() - kLongIncrement) {
        wanted = std::find(wanted, kPattern.end(), Plus);
        continue;
      }
      if ((token.kind == LessEqual ? Less : token.kind) != *wanted) return std::nullopt;
      if (*wanted == Number) std::from_chars(token.text.begin(), token.text.end(), *next++);
    }
    const auto [first, end, step] = numbers;
    return step > 0 ? std::optional(std::max(end - first, 0.0) / step + 1) : std::nullopt;
  }

  // Returns false for a loop that is not counted, and for a call that does not name its callee.
  bool readParenthesis(Backwards before) {
    const Stretch around = open_.back();
    if (before.takes(']') || before.takes(')')) return false;
    const std::string_view word = before.takeWord();
    if (word == infoOf(While).keyword) return false;
    if (word == infoOf(For).keyword) {
      const std::optional<double> turns = readCountedLoop();
      open(around.callable, around.times * turns.value_or(0));
      return turns.has_value();
    }
    if (around.isClass || before.takeWord() == infoOf(Fun).keyword)
      open(declare(word), 1);
    else if (word != infoOf(If).keyword)
      addCall(around.callable, named(word), around.times);
    return true;
  }

  void readBrace(Backwards before) {
    std::string_view name = before.takeWord();
    if (before.takes('<')) name = before.takeWord();
    if (before.takeWord() == infoOf(TokenKind::Class).keyword) {
      const std::uint32_t klass = declare(name);
      addCall(klass, declare("init"), 1);
      open(open_.back().callable, open_.back().times, /*isClass=*/true);
    }
    ++depth_;
  }

  // Returns false as soon as something may run for any length of time.
  bool read() {
    for (Token token = scanner_.skim(); token.kind != Eof; token = scanner_.skim()) {
      offset_ = token.span.offset;
      const Backwards before(text_.substr(0, offset_));
      if (token.kind == LeftParen) {
        if (!readParenthesis(before)) return false;
      } else if (token.kind == LeftBrace) {
        readBrace(before);
      } else {
        depth_ -= token.kind == RightBrace ? 1 : 0;
        closeStretches();
      }
    }
    settle();
    return true;
  }

  // With a stack of its own, because a chain of calls may be as long as the source.
  double totalWork() {
    using Visit = Callable::Visit;
    callables_[0].isDeclared = true;
    for (std::vector<std::uint32_t> path{0}; !path.empty();) {
      Callable& caller = callables_[path.back()];
      if (!caller.isDeclared) return kEndless; // It is a variable, and may hold anything.
      caller.visit = Visit::Begun;
      if (caller.lastCall == 0) {
        caller.visit = Visit::Done;
        reachedBytes_ += caller.bytes;
        path.pop_back();
        continue;
      }
      const Call& call = calls_[caller.lastCall];
      const Callable& callee = callables_[call.callee];
      if (callee.visit == Visit::Begun) return kEndless;
      if (callee.visit == Visit::None) {
        path.push_back(call.callee);
        continue;
      }
      caller.work += call.times * callee.work;
      caller.lastCall = call.previous;
    }
    return callables_[0].work;
  }

  std::string_view text_;
  Scanner scanner_;
  std::vector<Callable> callables_{1}; // The script is first.
  std::vector<Call> calls_{1};
  std::pmr::monotonic_buffer_resource memory_;
  std::pmr::unordered_map<std::string_view, std::uint32_t> names_{&memory_};
  std::vector<Stretch> open_{1};
  int depth_ = 0; // In braces.
  std::uint32_t offset_ = 0;
  std::uint32_t settled_ = 0;
  double reachedBytes_ = 0;
};

} // namespace

bool isBrief(const Source& source) {
  return Forecast(source).isBrief() && (!mayImport(source) || outlineOf(source).imports.empty());
}

} // namespace lox::driver
