// Runs one program on the VM so that it can be stopped and looked into. This is all that a tool
// needs of the VM: what to do at each point, and how to show a value, are the tool's own affair.
//
// The program appears as its author wrote it. The block of a `try` is part of its function, a
// method of the library is no call, and the top level of an imported file is called by its import.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/source.h"
#include "runtime/value.h"

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lox {
class Runtime;
struct Closure;
} // namespace lox

namespace lox::bytecode {

struct Place {
  const Source* file = nullptr;
  std::uint32_t offset = 0;
};

// Where the program can stop. A `for` has two at its keyword: one before it, and one in each turn.
struct Point {
  Place place;
  bool followsCall = false; // Otherwise a statement is about to run.
};

// A call in progress.
struct ActiveCall {
  std::string_view function; // Empty for the top level of a file.
  Place place;
  std::size_t frame = 0; // For the Debugger alone.
};

// How deep the program is. A callee's is greater than its caller's.
struct Depth {
  std::size_t frames = 0;
  std::size_t imports = 0;

  auto operator<=>(const Depth&) const = default;
};

struct NamedValue {
  std::string name;
  Value value;
};

struct Evaluation {
  std::optional<Value> value;
  std::string error; // If there is no value.
};

class Debugger {
public:
  // During each call the program stands still. `passing` and `reached` may end what is running
  // with stopInterrupted.
  class Listener {
  public:
    virtual ~Listener() = default;
    virtual void reached(std::size_t point) = 0;
    // Instead of `reached` during an evaluation, and in a function that one has made.
    virtual void passing() = 0;
    // Runtime::outcome is an error that nothing will catch.
    virtual void failed() = 0;
  };

  // Compiles the source, with its imports, in the default dialect.
  Debugger(Runtime& runtime, Source source);
  Debugger(const Debugger&) = delete;
  Debugger& operator=(const Debugger&) = delete;
  ~Debugger();

  [[nodiscard]] std::span<const Diagnostic> errors() const;
  [[nodiscard]] std::span<const Source* const> files() const; // The first is the main one.
  [[nodiscard]] std::span<const Point> points() const;

  // Once, and only with no errors. Leaves how the program ended in Runtime::outcome.
  void run(Listener& listener);

  // The rest is for while the program stands still.

  [[nodiscard]] Depth depth() const;
  [[nodiscard]] std::vector<ActiveCall> calls(std::size_t limit = SIZE_MAX) const; // Inner first.
  // Each gives what a name means there, and so leaves out a variable that another hides.
  [[nodiscard]] std::vector<NamedValue> locals(const ActiveCall& call) const;
  [[nodiscard]] std::vector<NamedValue> captures(const ActiveCall& call) const;
  // Those that the file has defined or imported so far, but no native. In order of name.
  [[nodiscard]] std::vector<NamedValue> globals(const Source& file) const;
  [[nodiscard]] std::vector<NamedValue> captures(Closure* closure) const;

  // Runs an expression as if it were written at the call's place. What it assigns stays assigned,
  // but if it fails the program is otherwise as it was, Runtime::outcome included.
  Evaluation evaluate(const ActiveCall& call, const std::string& expression);

private:
  struct State;
  std::unique_ptr<State> state_;
};

} // namespace lox::bytecode
