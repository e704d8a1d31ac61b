// All that the backend knows of the program before it runs: its functions, and who writes each
// global. In the REPL it grows with each entry.
#pragma once

#include "backends/llvm/ir/body.h"
#include "backends/llvm/support/site.h"

#include <deque>
#include <memory>
#include <string>
#include <unordered_map>
#include <unordered_set>

namespace lox {
class Runtime;
} // namespace lox

namespace lox::jit {

class IrModule;
struct Routine;

// What closures point to. It is in the runtime's arena, where code can name it cheaply.
struct Prototype : CompiledFunction {
  Routine* routine = nullptr;
};

// One source.
struct SourceUnit {
  std::uint32_t id = 0;
  bool polls = false;      // Whether loops and calls check if the user has interrupted them.
  bool keepsNames = false; // Those of variables, for IR that is to be printed.
  std::unordered_set<std::uint32_t> cells; // The variables that are captured and reassigned.
};

// One Lox function. It has its events until something needs it, and from then on its body.
struct Routine {
  Prototype* prototype = nullptr;
  std::string label; // For logs, profilers and debuggers: `Class.method`, `name` or `script`.
  const SourceUnit* unit = nullptr;
  bool isInitializer = false;
  std::vector<std::uint8_t> events;
  std::unique_ptr<Body> body;

  [[nodiscard]] bool isScript() const { return prototype->name.empty(); }
  // Whether it can have many frames on the stack at once. It has its body.
  [[nodiscard]] bool mayRecur() const { return !isScript() && body->makesCalls(); }
};

inline Routine& routineOf(const Function* function) {
  return *static_cast<const Prototype*>(function)->routine;
}

struct GlobalWrites {
  std::uint32_t count = 0;     // Definitions and assignments, anywhere in the source.
  bool assigned = false;       // Whether any is an assignment.
  Routine* function = nullptr; // What a definition defines it as, if that is plainly a function.
  Value before = Value::undefined(); // What it held before the first of them: a native, or nothing.
};

class Program {
public:
  explicit Program(Runtime& runtime);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  SourceUnit& addUnit(SourceUnit unit) { return units_.emplace_back(std::move(unit)); }
  Routine& addRoutine(const SourceUnit& unit);
  GlobalWrites& noteWrite(const Global& global);

  // The routine for a native that has a body, which is parsed the first time.
  Routine& addLibraryRoutine(const NativeInfo& native);
  // Adds each of those that any routine so far may call.
  void addLibraryRoutinesInUse();
  [[nodiscard]] Routine* libraryRoutineOf(const NativeInfo& native) const; // Null until then.

  // Builds the routine's IR if this is the first time, indexes it, and drops it again.
  const Body& bodyOf(Routine& routine);
  // The IR of every routine, none of which has a body yet.
  [[nodiscard]] std::unique_ptr<IrModule> wholeIr(std::string_view path);

  // Whether the global has now the value that it will have for the rest of this source's run.
  [[nodiscard]] bool isSettled(const Global& global) const;
  // The only function that the global ever holds, if the source shows that.
  [[nodiscard]] Routine* onlyFunctionOf(const Global& global) const;

  Runtime& runtime;
  std::deque<Routine> routines;

private:
  std::deque<SourceUnit> units_;
  std::unordered_map<const NativeInfo*, Routine*> library_;
  std::unique_ptr<IrModule> workshop_; // Where IR is built for `bodyOf`.
  std::size_t workshopSites_ = 0;      // How many it has served.
  std::unordered_map<const Global*, GlobalWrites> writes_;
};

} // namespace lox::jit
