// The virtual machine: it owns the loaded code and the stacks, and runs one program after another
// against the same runtime.
#pragma once

#include "backends/bytecode/load/loader.h"
#include "backends/bytecode/vm/call_stack.h"
#include "backends/bytecode/vm/instruction.h"
#include "runtime/runtime.h"

#include <functional>
#include <memory>
#include <vector>

namespace lox::bytecode {

class Interpreter {
public:
  using Compile = std::function<std::unique_ptr<CompiledUnit>(std::string_view libraryMethod)>;

  Interpreter(Runtime& host, LoadOptions options, Compile compile);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter();

  // Leaves how the program ended in Runtime::outcome. Its functions stay callable.
  void run(std::unique_ptr<CompiledUnit> compiled, std::uint32_t unit);

  // The rest is for handlers.

  Instruction* entryOf(VmFunction& function) {
    if (function.entry == nullptr) load(function, store);
    return function.entry;
  }

  // Has the innermost block of a `try` return the value. Returns false if none is running.
  bool endTryBlock(Value thrown);

  CallStack stack;
  Runtime& runtime;
  // These two lead to the runtime's own tables, and save a load on the way.
  FreeRun* const freeRuns;
  const SharedCache sharedCache;
  CodeStore store;
  // Current only during a slow path: whatever may allocate or raise saves them first.
  Registers registers{};
  // While a property is being looked up for an operand, so that an error gives its position.
  const PropertySite* activeSite = nullptr;

private:
  void start(const Chunk& script, std::uint32_t unit);
  void runUntil(const Instruction& halt);
  [[nodiscard]] Frame* innermostTryBlock() const;
  enum class Frames : std::uint8_t { All, ToOrigin };
  void addTrace(Frames wanted);
  Function* compileLibrary(const NativeInfo& native);
  void clearDeadSlots();
  [[nodiscard]] std::span<const Value> liveSlots() const;

  std::vector<std::unique_ptr<CompiledUnit>> units_;
  Compile compile_;
};

} // namespace lox::bytecode
