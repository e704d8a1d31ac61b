#include "backends/bytecode/vm/interpreter.h"

#include "backends/bytecode/emitter.h"
#include "backends/bytecode/vm/operands.h"
#include "runtime/exceptions.h"
#include "runtime/heap/thread_stack.h"
#include "runtime/natives.h"

#include <algorithm>
#include <bit>
#include <optional>
#include <utility>

namespace lox::bytecode {
namespace {

// For an instruction whose slot C is at the top of the stack.
std::optional<std::size_t> slotsUsedFromC(const Instruction& instruction) {
  const Op op = instruction.form.op;
  if (op == Op::MakeList) return instruction.extra.size;
  if (op == Op::MakeClosure) return 0;
  if (isCall(op) && op != Op::InvokeSuper) return instruction.count + 1;
  return std::nullopt;
}

} // namespace

Interpreter::Interpreter(Runtime& host, LoadOptions options)
    : runtime(host), freeRuns(host.heap.freeRuns()), sharedCache(host.sharedCache),
      store(host, options), floor_(stack.firstFrame()) {
  runtime.library.compile = [this](const NativeInfo& native) { return compileLibrary(native); };
  runtime.heap.setStack([this] { return liveSlots(); });
  runtime.heap.setStackCleaner([this] { clearDeadSlots(); });
}

Interpreter::~Interpreter() {
  runtime.library.compile = nullptr;
  runtime.heap.setStack(nullptr);
  runtime.heap.setStackCleaner(nullptr);
}

void Interpreter::run(std::unique_ptr<CompiledUnit> compiled, std::uint32_t unit) {
  wipeThreadStackBelow();
  runOnWipedStack(std::move(compiled), unit);
}

void Interpreter::runOnWipedStack(std::unique_ptr<CompiledUnit> compiled, std::uint32_t unit) {
  // The driver's frames have words that they never wrote, where making the heap left its addresses.
  const ThreadStackEnd end(__builtin_frame_address(0));
  Instruction halt;
  halt.handler = suspend;
  try {
    store.noteAssignments(*compiled);
    const Chunk& script = units_.emplace_back(std::move(compiled))->script();
    start(script, unit);
    registers.frame->resume = &halt;
    runUntil(halt);
  } catch (const Stop&) {
    if (runtime.outcome.end == Outcome::End::Error) addTrace(Frames::All);
  } catch (const std::bad_alloc&) {
    recordError(runtime, ErrorId::OutOfMemory);
    addTrace(Frames::All);
  }
  if (observer != nullptr && registers.frame != nullptr &&
      runtime.outcome.end == Outcome::End::Error)
    observer->failed();
  registers = {};
  activeSite = nullptr;
}

std::optional<Value> Interpreter::callAside(Closure* closure) {
  // Whatever walks the stack takes the instruction before a frame's `resume` for its call.
  std::array<Instruction, 2> bridge;
  auto& [call, halt] = bridge;
  call.origin = originOf(registers.frame);
  halt.handler = suspend;
  std::optional<std::size_t> site; // By its index, since loading moves them.
  if (activeSite != nullptr) site = std::exchange(activeSite, nullptr) - store.sites.data();

  Registers saved = registers;
  const std::uint32_t used = functionOf(saved.frame->closure).frameSlots;
  floor_ = saved.frame;
  stack.allowSpareDepth(true);
  registers = {&halt, saved.slots + used, saved.frame + 1, this, 0, 0};
  *registers.frame = {closure, &halt, saved.slots};
  registers.slots[0] = Value::object(closure);

  std::optional<Value> result;
  try {
    registers.ip = entryOf(functionOf(closure));
    runUntil(halt);
    result = registers.slots[used];
  } catch (const Stop&) {
    result.reset();
  } catch (const std::bad_alloc&) {
    recordError(runtime, ErrorId::OutOfMemory);
  }

  saved.slots = saved.frame[1].callerSlots; // The stack may have moved.
  registers = saved;
  activeSite = site ? &store.sites[*site] : nullptr;
  floor_ = stack.firstFrame();
  stack.allowSpareDepth(false);
  return result;
}

std::uint32_t Interpreter::originOf(const Frame* frame) const {
  if (frame != registers.frame) return frame[1].resume[-1].origin;
  return activeSite != nullptr ? activeSite->origin : registers.ip->origin;
}

void Interpreter::start(const Chunk& script, std::uint32_t unit) {
  VmFunction& function = store.addFunction(script, unit);
  Instruction* entry = entryOf(function);
  // Not on the heap, so that a REPL entry can run, and let go of something, when that is full.
  auto* closure = runtime.arena.make<Closure>();
  closure->shape = shapeOf(Kind::Closure);
  closure->function = &function;
  // The first frame is no call's: the script needs one to return to.
  registers = {entry, stack.firstSlot(), stack.firstFrame() + 1, this, 0, 0};
  *registers.frame = {closure, nullptr, registers.slots};
  registers.slots[0] = Value::object(closure);
}

void Interpreter::runUntil(const Instruction& halt) {
  for (;;) {
    try {
      while (registers.ip != &halt) callHandler(registers.ip->handler, registers);
      return;
    } catch (const Stop&) {
      if (!runtime.outcome.isCatchable() || innermostTryBlock() == nullptr) throw;
    }
    addTrace(Frames::ToOrigin);
    endTryBlock(takeError(runtime));
    activeSite = nullptr;
  }
}

Frame* Interpreter::innermostTryBlock() const {
  for (Frame* frame = registers.frame; frame != floor_; --frame)
    if (frame->closure->function->role == Function::Role::TryBlock) return frame;
  return nullptr;
}

bool Interpreter::endTryBlock(Value thrown) {
  Frame* block = innermostTryBlock();
  if (block == nullptr) return false;
  if (block != registers.frame) registers.slots = block[1].callerSlots;
  registers.frame = block;
  returnToCaller(registers, thrown);
  return true;
}

Function* Interpreter::compileLibrary(const NativeInfo& native) {
  const Source& source = librarySources_.emplace_front("<library>", std::string(native.body));
  const Chunk& method = *units_.emplace_back(compileLibraryMethod(source))->chunks.back();
  VmFunction& function = store.addFunction(method, 0);
  function.role = Function::Role::Library;
  return &function;
}

void Interpreter::addTrace(Frames wanted) {
  if (registers.frame == nullptr) return;
  for (const Frame* frame = registers.frame;; --frame) {
    const VmFunction& function = functionOf(frame->closure);
    runtime.addFrame(function, function.chunk->positionAt(originOf(frame)));
    if (frame - 1 == stack.firstFrame()) return;
    if (wanted == Frames::ToOrigin && runtime.outcome.trace.origin()) return;
  }
}

// A slot that is not written holds what an earlier call left there, perhaps for the whole run. If
// that is an old link of a queue, it keeps every later link.
void Interpreter::clearDeadSlots() {
  if (registers.frame == nullptr) return;
  const auto slotAtC = [](Value* slots, const Instruction* instruction) {
    return slots + instruction->indexAt(C);
  };
  if (const auto used = slotsUsedFromC(*registers.ip))
    std::fill(slotAtC(registers.slots, registers.ip) + *used,
              registers.slots + functionOf(registers.frame->closure).frameSlots, Value::nil());

  Instruction* call = registers.ip;
  Value* slots = registers.slots;
  for (const Frame* frame = registers.frame;; --frame) {
    for (std::uint32_t bits = isCall(call->form.op) ? call->unwrittenSlots() : 0; bits != 0;
         bits &= bits - 1)
      *(slotAtC(slots, call) - 1 - std::countr_zero(bits)) = Value::nil();
    if (frame - 1 == stack.firstFrame()) return;
    call = frame->resume - 1;
    slots = frame->callerSlots;
  }
}

// A running method is not among these, but its class keeps it, and the receiver keeps the class.
std::span<const Value> Interpreter::liveSlots() const {
  if (registers.frame == nullptr) return {};
  return {stack.firstSlot(), registers.slots + functionOf(registers.frame->closure).frameSlots};
}

} // namespace lox::bytecode
