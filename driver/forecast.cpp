#include "driver/forecast.h"

#include "frontend/scanner.h"
#include "runtime/natives.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <limits>
#include <optional>
#include <unordered_map>
#include <utility>
#include <vector>

namespace lox::driver {
namespace {

using enum TokenKind;

// In tokens that the VM can run meanwhile: starting the JIT, and its first compilation of a token.
constexpr double kCostOfStarting = 5e6;
constexpr double kCostOfToken = 500;
constexpr double kEndless = std::numeric_limits<double>::infinity();

// The script, or all the functions and methods of one name.
struct Callable {
  bool isDeclared = false;
  double tokens = 0;
  double work = 0; // The tokens that one call runs: first its own, and then its callees' too.
  std::uint32_t lastCall = 0;
  enum class Visit : std::uint8_t { None, Begun, Done } visit = Visit::None;
};

struct Call {
  std::uint32_t callee;
  std::uint32_t previous; // Of the same caller. 0 is none.
  double times;
};

class Forecast {
public:
  explicit Forecast(const Source& source) : scanner_(source, Dialect::Lox) {
    for (const auto natives : {globalNatives(), methodsOf(Kind::List), methodsOf(Kind::Map)})
      for (const NativeInfo& native : natives) declare(native.name);
  }

  bool isBrief() { return read() && totalWork() < kCostOfStarting + kCostOfToken * reachedTokens_; }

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

  // Gives the tokens since the last time to the innermost stretch.
  void settle() {
    Callable& callable = callables_[open_.back().callable];
    callable.tokens += unsettled_;
    callable.work += std::exchange(unsettled_, 0) * open_.back().times;
  }

  void open(std::uint32_t callable, double times, bool isClass = false) {
    settle();
    open_.push_back({callable, times, depth_, isClass});
  }

  void closeStretches() {
    for (; open_.size() > 1 && open_.back().depth >= depth_; open_.pop_back()) settle();
  }

  // After `for`: the turns of `(var i = 0; i < 9; i = i + 1)`, with any name and numbers.
  std::optional<double> readCountedLoop() {
    constexpr std::array kPattern{LeftParen,  Var,  Identifier, Equal,     Number,     Semicolon,
                                  Identifier, Less, Number,     Semicolon, Identifier, Equal,
                                  Identifier, Plus, Number,     RightParen};
    std::array<double, 3> numbers{};
    double* next = numbers.data();
    for (const TokenKind wanted : kPattern) {
      const Token token = scanner_.next();
      if ((token.kind == LessEqual ? Less : token.kind) != wanted) return std::nullopt;
      if (wanted == Number) std::from_chars(token.text.begin(), token.text.end(), *next++);
    }
    unsettled_ += kPattern.size();
    const auto [first, end, step] = numbers;
    return step > 0 ? std::optional(std::max(end - first, 0.0) / step + 1) : std::nullopt;
  }

  // At a `(`. Returns false for a call that does not name its callee.
  bool readParenthesis(TokenKind beforeLast, const Token& last) {
    const Stretch around = open_.back();
    if (last.kind == RightBracket || last.kind == RightParen) return false;
    if (last.kind != Identifier) return true;
    if (beforeLast == Fun || around.isClass)
      open(declare(last.text), 1);
    else
      addCall(around.callable, named(last.text), around.times);
    return true;
  }

  // Returns false as soon as something may run for any length of time.
  bool read() {
    TokenKind beforeLast = Eof;
    Token last;
    for (Token token = scanner_.next(); token.kind != Eof; token = scanner_.next()) {
      ++unsettled_;
      if (token.kind == LeftParen) {
        if (!readParenthesis(beforeLast, last)) return false;
      } else if (token.kind == LeftBrace) {
        ++depth_;
      } else if (token.kind == RightBrace || token.kind == Semicolon) {
        depth_ -= token.kind == RightBrace ? 1 : 0;
        closeStretches();
      } else if (token.kind == While || token.kind == For) {
        const auto turns = token.kind == For ? readCountedLoop() : std::nullopt;
        if (!turns) return false;
        open(open_.back().callable, open_.back().times * *turns);
      } else if (last.kind == TokenKind::Class) {
        const std::uint32_t klass = declare(token.text);
        addCall(klass, declare("init"), 1);
        open(open_.back().callable, open_.back().times, /*isClass=*/true);
      }
      beforeLast = std::exchange(last, token).kind;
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
        reachedTokens_ += caller.tokens;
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

  Scanner scanner_;
  std::vector<Callable> callables_{1}; // The script is first.
  std::vector<Call> calls_{1};
  std::unordered_map<std::string_view, std::uint32_t> names_;
  std::vector<Stretch> open_{1};
  int depth_ = 0; // In braces.
  double unsettled_ = 0;
  double reachedTokens_ = 0;
};

} // namespace

bool isBrief(const Source& source) { return Forecast(source).isBrief(); }

} // namespace lox::driver
