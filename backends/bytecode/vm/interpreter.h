// The virtual machine: it owns the loaded code and the stacks, and runs one program after another
// against the same runtime.
#pragma once

#include "backends/bytecode/load/loader.h"
#include "backends/bytecode/vm/call_stack.h"
#include "backends/bytecode/vm/instruction.h"
#include "frontend/source.h"
#include "runtime/runtime.h"

#include <forward_list>
#include <memory>
#include <optional>
#include <vector>

namespace lox::bytecode {

class Interpreter {
public:
  // A debugger. During either call the program stands still, with its stacks whole.
  class Observer {
  public:
    virtual ~Observer() = default;
    // At an OP_POINT. It may end the run, as a native does.
    virtual void reached(std::size_t point) = 0;
    // Runtime::outcome is an error that nothing will catch.
    virtual void failed() = 0;
  };

  Interpreter(Runtime& host, LoadOptions options);
  Interpreter(const Interpreter&) = delete;
  Interpreter& operator=(const Interpreter&) = delete;
  ~Interpreter();

  // Leaves how the program ended in Runtime::outcome. Its functions stay callable.
  void run(std::unique_ptr<CompiledUnit> compiled, std::uint32_t unit);

  // For the observer: calls a closure with no arguments, on top of the program's frames. No `try`
  // of the program's catches for it. If it fails it gives nothing, and sets Runtime::outcome.
  std::optional<Value> callAside(Closure* closure);
  // The offset of the bytecode that a frame is running.
  [[nodiscard]] std::uint32_t originOf(const Frame* frame) const;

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
  Observer* observer = nullptr; // Code with an OP_POINT needs one.

private:
  [[gnu::noinline]] void runOnWipedStack(std::unique_ptr<CompiledUnit> compiled,
                                         std::uint32_t unit);
  void start(const Chunk& script, std::uint32_t unit);
  void runUntil(const Instruction& halt);
  [[nodiscard]] Frame* innermostTryBlock() const;
  enum class Frames : std::uint8_t { All, ToOrigin };
  void addTrace(Frames wanted);
  Function* compileLibrary(const NativeInfo& native);
  void clearDeadSlots();
  [[nodiscard]] std::span<const Value> liveSlots() const;

  std::vector<std::unique_ptr<CompiledUnit>> units_;
  std::forward_list<Source> librarySources_; // Their bytecode refers to their text.
  const Frame* floor_;                       // The frame that the present run returns to.
};

} // namespace lox::bytecode
