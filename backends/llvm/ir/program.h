// All that the backend knows of the program before it runs: its functions, and who writes each
// global. In the REPL it grows with each entry.
#pragma once

#include "backends/llvm/ir/body.h"
#include "backends/llvm/support/site.h"

#include <deque>
#include <memory>
#include <string>
#include <unordered_map>

namespace llvm {
class Function;
} // namespace llvm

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

// One Lox function.
struct Routine {
  Prototype* prototype = nullptr;
  std::string label; // For logs, profilers and debuggers: `Class.method`, `name` or `script`.
  IrModule* module = nullptr;
  llvm::Function* ir = nullptr;
  std::unique_ptr<Body> body; // Once something has needed it.
};

inline Routine& routineOf(const Function* function) {
  return *static_cast<const Prototype*>(function)->routine;
}

struct GlobalWrites {
  std::uint32_t count = 0;     // Definitions and assignments, anywhere in the source.
  bool assigned = false;       // Whether any is an assignment.
  Routine* function = nullptr; // What a definition defines it as, if that is plainly a function.
  bool isClass = false;        // Whether a definition is a class declaration.
  Value before = Value::undefined(); // What it held before the first of them: a native, or nothing.
};

class Program {
public:
  explicit Program(Runtime& runtime);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program();

  IrModule& addModule(std::string_view path, bool keepNames);
  Routine& addRoutine(IrModule& module);
  GlobalWrites& noteWrite(const Global& global);

  const Body& bodyOf(Routine& routine);
  // Whether the global has now the value that it will have for the rest of this source's run.
  [[nodiscard]] bool isSettled(const Global& global) const;
  // The only function that the global ever holds, if the source shows that.
  [[nodiscard]] Routine* onlyFunctionOf(const Global& global) const;

  [[nodiscard]] bool isDeclaredClass(const Global& global) const;

  Runtime& runtime;
  std::deque<Routine> routines;

private:
  std::vector<std::unique_ptr<IrModule>> modules_;
  std::unordered_map<const Global*, GlobalWrites> writes_;
};

} // namespace lox::jit
