// The virtual machine: it owns the loaded code and the stacks, and runs one program after another
// against the same runtime.
#pragma once

#include "backends/bytecode/load/loader.h"
#include "backends/bytecode/vm/call_stack.h"
#include "backends/bytecode/vm/instruction.h"
#include "runtime/runtime.h"

#include <memory>
#include <vector>

namespace lox::bytecode {

class Machine {
public:
  Machine(Runtime& host, LoadOptions options);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;
  ~Machine();

  // Leaves how the program ended in Runtime::outcome. Its functions stay callable.
  void run(std::unique_ptr<Program> program, std::uint32_t unit);

  // The rest is for handlers.

  Instruction* entryOf(Routine& routine) {
    if (routine.entry == nullptr) load(routine, image);
    return routine.entry;
  }

  CallStack stack;
  Runtime& runtime;
  // These two lead to the runtime's own tables, and save a load on the way.
  FreeRun* const freeRuns;
  const SharedCache sharedCache;
  Image image;
  // Current only during a slow path: whatever may allocate or raise saves them first.
  Registers registers{};
  // While a property is being looked up for an operand, so that an error gives its position.
  const Site* activeSite = nullptr;

private:
  void start(const Chunk& script, std::uint32_t unit);
  void addTrace();
  void clearDeadSlots();
  [[nodiscard]] std::span<const Value> liveSlots() const;

  std::vector<std::unique_ptr<Program>> programs_;
};

} // namespace lox::bytecode
