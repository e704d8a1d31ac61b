#include "backends/bytecode/debug/debugger.h"

#include "backends/bytecode/debug/evaluation.h"
#include "backends/bytecode/debug/recorder.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/verify/stages.h"
#include "frontend/modules.h"
#include "runtime/natives.h"

#include <utility>

namespace lox::bytecode {
namespace {

// Whether the function is in one of the program's files.
bool isInSource(const Function& function) {
  return function.role != Function::Role::Library && function.unit != Evaluator::kUnit;
}

std::vector<NamedValue> valuesOf(const CallView& call, Binding::Kind kind) {
  std::vector<NamedValue> values;
  for (const Binding& binding : call.bindings())
    if (binding.kind == kind && binding.name != "super")
      values.push_back({std::string(binding.name), valueAt(*binding.home)});
  std::ranges::reverse(values);
  return values;
}

} // namespace

struct Debugger::State final : Interpreter::Observer {
  State(Runtime& runtime, Source main) : source(std::move(main)), vm(runtime, {}) {}

  void reached(std::size_t point) override {
    if (evaluator.isRunning() || !isInSource(*vm.registers.frame->closure->function))
      listener->passing();
    else
      listener->reached(point);
  }
  void failed() override { listener->failed(); }

  // The import that an event's offset lies in, or null.
  [[nodiscard]] const Modules::Placement* placementAt(std::uint32_t offset) const {
    const auto after =
        std::ranges::upper_bound(modules.placements, offset, {}, &Modules::Placement::base);
    return after != modules.placements.begin() ? &*std::prev(after) : nullptr;
  }
  [[nodiscard]] Place placeAt(std::uint32_t offset) const {
    const Modules::Placement* in = placementAt(offset);
    return in != nullptr ? Place{&in->module->source, offset - in->base} : Place{&source, offset};
  }
  [[nodiscard]] std::uint32_t offsetOf(const Frame* frame) const {
    return functionOf(frame->closure).chunk->positionAt(vm.originOf(frame)).offset;
  }
  // Where the imports are that have led to a frame of the script, innermost first.
  [[nodiscard]] std::vector<Place> importsOf(const Frame* frame) const {
    std::vector<Place> places;
    if (ownerOf(frame) != vm.stack.firstFrame() + 1) return places;
    for (const auto* in = placementAt(offsetOf(frame)); in != nullptr;
         in = placementAt(in->importedAt.offset))
      places.push_back(placeAt(in->importedAt.offset));
    return places;
  }
  [[nodiscard]] const GlobalNames& namesIn(const Source& file) const {
    for (const Modules::Placement& placement : modules.placements)
      if (&placement.module->source == &file) return placement.module->names;
    return modules.mainNames;
  }
  [[nodiscard]] CallView viewOf(const ActiveCall& call) const {
    return {vm, info, call.frame != 0 ? vm.stack.firstFrame() + call.frame : nullptr};
  }

  Source source;
  Modules modules;
  DebugInfo info;
  std::unique_ptr<CompiledUnit> compiled = std::make_unique<CompiledUnit>();
  std::vector<Diagnostic> errors;
  std::vector<const Source*> files;
  std::vector<Point> points;
  Interpreter vm;
  Evaluator evaluator{vm};
  Listener* listener = nullptr;
};

Debugger::Debugger(Runtime& runtime, Source source)
    : state_(std::make_unique<State>(runtime, std::move(source))) {
  State& state = *state_;
  DebugRecorder recorder(state.info);
  const ParseOptions options{
      .recovery = Recovery::Careful, .modules = &state.modules, .points = &recorder};
  state.errors =
      Parser(state.source, makeEmitter(*state.compiled, recorder).get(), options).parse();

  state.files.push_back(&state.source);
  for (const auto& [module, base, at] : state.modules.placements) {
    state.files.push_back(&module->source);
    runtime.importedFiles.push_back(
        {0, base, module->source.path(), {at.offset, at.length, at.line}});
  }
  for (const auto [offset, followsCall] : state.info.points)
    state.points.push_back({state.placeAt(offset), followsCall});
}

Debugger::~Debugger() = default;

std::span<const Diagnostic> Debugger::errors() const { return state_->errors; }
std::span<const Source* const> Debugger::files() const { return state_->files; }
std::span<const Point> Debugger::points() const { return state_->points; }

void Debugger::run(Listener& listener) {
  Runtime& runtime = state_->vm.runtime;
  if (runtime.options.verify) verifyCompiled(*state_->compiled, runtime);
  state_->listener = &listener;
  state_->vm.observer = state_.get();
  state_->vm.run(std::move(state_->compiled), 0);
}

Depth Debugger::depth() const {
  const Frame* frame = state_->vm.registers.frame;
  return {static_cast<std::size_t>(ownerOf(frame) - state_->vm.stack.firstFrame()),
          state_->importsOf(frame).size()};
}

std::vector<ActiveCall> Debugger::calls(std::size_t limit) const {
  std::vector<ActiveCall> calls;
  const Frame* first = state_->vm.stack.firstFrame();
  for (const Frame* frame = state_->vm.registers.frame; frame != first && calls.size() < limit;
       frame = ownerOf(frame) - 1) {
    const Function& function = *ownerOf(frame)->closure->function;
    if (!isInSource(function)) continue;
    calls.push_back({function.name, state_->placeAt(state_->offsetOf(frame)),
                     static_cast<std::size_t>(frame - first)});
    for (const Place import : state_->importsOf(frame))
      if (calls.size() < limit) calls.push_back({{}, import, 0});
  }
  return calls;
}

std::vector<NamedValue> Debugger::locals(const ActiveCall& call) const {
  return valuesOf(state_->viewOf(call), Binding::Kind::Local);
}

std::vector<NamedValue> Debugger::captures(const ActiveCall& call) const {
  return valuesOf(state_->viewOf(call), Binding::Kind::Capture);
}

std::vector<NamedValue> Debugger::captures(Closure* closure) const {
  std::vector<NamedValue> values;
  const auto found = state_->info.byChunk.find(functionOf(closure).chunk);
  if (found == state_->info.byChunk.end()) return values;
  const Value* home = closure->captures();
  for (const std::string_view name : found->second->captures) {
    if (name != "super") values.push_back({std::string(name), valueAt(*home)});
    ++home;
  }
  return values;
}

std::vector<NamedValue> Debugger::globals(const Source& file) const {
  Runtime& runtime = state_->vm.runtime;
  std::map<std::string, Value> found;
  const auto add = [&](std::string_view qualifier, std::string_view name, const std::string& via) {
    const Value value = runtime.symbols[std::string(qualifier).append(name)].global.value;
    const bool isNative = is<Native>(value) && as<Native>(value)->info->name == name;
    if (!value.isUndefined() && !isNative) found.emplace(via + std::string(name), value);
  };

  const GlobalNames& names = state_->namesIn(file);
  for (const std::string_view name : runtime.globalNames(names.ownQualifier()))
    add(names.ownQualifier(), name, "");
  for (const std::string_view name : names.imported()) {
    if (const auto module = names.aliased(name)) {
      for (const std::string_view member : (*module)->outline.names)
        add((*module)->qualifier, member, std::string(name) + ".");
    } else {
      add(names.qualifierOf(name, /*inFunction=*/true), name, "");
    }
  }

  std::vector<NamedValue> values;
  values.reserve(found.size());
  for (const auto& [name, value] : found) values.push_back({name, value});
  return values;
}

Evaluation Debugger::evaluate(const ActiveCall& call, const std::string& expression) {
  return state_->evaluator.evaluate(expression, state_->viewOf(call),
                                    state_->namesIn(*call.place.file));
}

} // namespace lox::bytecode
