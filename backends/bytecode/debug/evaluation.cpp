#include "backends/bytecode/debug/evaluation.h"

#include "backends/bytecode/debug/recorder.h"
#include "backends/bytecode/emitter.h"
#include "runtime/operations.h"

#include <utility>

namespace lox::bytecode {
namespace {

// The home of each of the names, or null for one that is out of reach.
std::vector<Value*> homesOf(std::span<const std::string_view> names, const CallView& call) {
  const std::vector<Binding> bindings = call.bindings();
  std::vector<Value*> homes;
  for (const std::string_view name : names)
    homes.push_back(std::ranges::find(bindings, name, &Binding::name)->home);
  return homes;
}

// Every capture is a Cell: the variable's own, or one that stands in for its slot.
Closure* closeOver(Runtime& runtime, VmFunction* function, std::span<Value* const> homes) {
  Closure* closure = makeClosure(runtime, function);
  std::fill_n(closure->captures(), homes.size(), Value::nil());
  for (std::size_t at = 0; at < homes.size(); ++at) {
    const Value home = *homes[at];
    closure->captures()[at] = is<Cell>(home) ? home : Value::object(makeCell(runtime, home));
    runtime.heap.written(closure);
  }
  return closure;
}

std::string whyItEnded(const Outcome& outcome) {
  if (outcome.end == Outcome::End::Exited) return "Can't exit during an evaluation.";
  if (outcome.end == Outcome::End::Interrupted) return "The evaluation was interrupted.";
  return outcome.message;
}

} // namespace

Evaluation Evaluator::evaluate(const std::string& text, const CallView& call,
                               const GlobalNames& globals) {
  const Compiled& compiled = compile(text, call, globals);
  if (compiled.function == nullptr) return {std::nullopt, compiled.error};

  Outcome programs = std::exchange(vm_.runtime.outcome, {});
  Evaluation result;
  try {
    result = run(compiled, call);
  } catch (const Stop&) {
    result.error = whyItEnded(vm_.runtime.outcome);
  }
  vm_.runtime.outcome = std::move(programs);
  return result;
}

const Evaluator::Compiled& Evaluator::compile(const std::string& text, const CallView& call,
                                              const GlobalNames& globals) {
  // With all of them, there might be more than one function can have. `super` implies `this`.
  std::vector<std::string_view> names;
  for (const Binding& binding : call.bindings())
    if (binding.name == "this" || text.find(binding.name) != std::string::npos)
      names.push_back(binding.name);

  const auto [entry, isNew] =
      compiled_.try_emplace({text, names, &globals, call.inStaticMethod()}, text);
  Compiled& compiled = entry->second;
  if (!isNew) return compiled;

  DebugInfo info;
  DebugRecorder recorder(info); // For its points, without which an endless loop could not be ended.
  const std::vector<Diagnostic> errors =
      Parser(compiled.source, makeEmitter(compiled.unit, recorder).get(), {.points = &recorder})
          .parseExpressionsIn({names, globals, call.inStaticMethod()});
  if (!errors.empty()) {
    compiled.error = errors.front().message;
    return compiled;
  }

  compiled.captures = info.functions.front().captures;
  vm_.store.noteAssignments(compiled.unit);
  compiled.function = &vm_.store.addFunction(compiled.unit.script(), kUnit);
  const std::span<bool> capturesCell = vm_.runtime.arena.zeroed<bool>(compiled.captures.size());
  std::ranges::fill(capturesCell, true);
  compiled.function->capturesCell = capturesCell;
  return compiled;
}

Evaluation Evaluator::run(const Compiled& compiled, const CallView& call) {
  std::vector<Value*> homes = homesOf(compiled.captures, call);
  if (const auto missing = std::ranges::find(homes, nullptr); missing != homes.end()) {
    const std::string name(compiled.captures[missing - homes.begin()]);
    return {std::nullopt, "Can't reach '" + name + "', as this function does not capture it."};
  }
  Closure* closure = closeOver(vm_.runtime, compiled.function, homes);

  isRunning_ = true;
  const std::optional<Value> value = vm_.callAside(closure);
  isRunning_ = false;

  homes = homesOf(compiled.captures, call);
  for (std::size_t at = 0; at < homes.size(); ++at)
    if (!is<Cell>(*homes[at])) *homes[at] = valueAt(closure->captures()[at]);
  return {value, value ? "" : whyItEnded(vm_.runtime.outcome)};
}

} // namespace lox::bytecode
