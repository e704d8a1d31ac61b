#include "frontend/scopes.h"

#include "frontend/limits.h"

#include <algorithm>
#include <utility>

namespace lox {

Variable Scopes::beginFunction(FunctionKind kind) {
  const bool isBlock = kind == FunctionKind::TryBlock;
  const std::size_t owner = isBlock ? functions_.back().owner : functions_.size();
  const bool isInLoop = isBlock && insideLoop();
  Function& function = functions_.emplace_back();
  function.kind = kind;
  function.owner = owner;
  function.isInLoop = isInLoop;
  function.firstLocal = locals_.size();
  function.depth = kind == FunctionKind::Script ? 0 : 1;

  const bool hasThis = kind == FunctionKind::Method || kind == FunctionKind::Initializer ||
                       kind == FunctionKind::StaticMethod;
  const Variable receiver = push(hasThis ? "this" : "", {});
  markInitialized();
  return receiver;
}

FunctionSummary Scopes::endFunction() {
  ended_ = std::move(functions_.back());
  functions_.pop_back();
  return {ended_.captures, closeFrom(ended_.firstLocal), ended_.fields};
}

void Scopes::noteField(std::string_view name) {
  Function& function = functions_[functions_.back().owner];
  if (function.kind == FunctionKind::StaticMethod) return;
  if (function.knownFields.insert(name).second) function.fields.push_back(name);
}

std::span<const ClosedVariable> Scopes::endBlock() {
  Function& function = functions_.back();
  --function.depth;
  std::size_t first = locals_.size();
  while (locals_[first - 1].depth > function.depth) --first; // The receiver ends the search.
  return closeFrom(first);
}

std::span<const ClosedVariable> Scopes::closeFrom(std::size_t first) {
  closed_.clear();
  for (const Local& local : std::span(locals_).subspan(first)) closed_.push_back(local.facts);
  locals_.resize(first);
  return closed_;
}

std::span<const Variable> Scopes::localsOfLoopBody() {
  left_.clear();
  for (const Local& local : std::span(locals_).subspan(functions_.back().loops.back())) {
    left_.push_back(local.facts.variable);
  }
  return left_;
}

Variable Scopes::declare(std::string_view name, Span where) {
  const Function& function = functions_.back();
  for (std::size_t at = locals_.size() - 1; at > function.firstLocal; --at) {
    const Local& local = locals_[at];
    if (local.depth < function.depth) break;
    if (local.facts.variable.name == name) {
      tokens_.error(DiagnosticId::DuplicateVariable, local.where, "first declared here");
      break;
    }
  }
  if (locals_.size() - function.firstLocal == kMaxLocals) {
    tokens_.error(DiagnosticId::TooManyLocals);
    return {};
  }
  return push(name, where);
}

Resolution Scopes::declareHidden(std::string_view purpose) {
  const Variable variable = declare(purpose, {});
  markInitialized();
  return {Storage::Local, variable, locals_.size() - 1};
}

Variable Scopes::push(std::string_view name, Span where) {
  const Function& function = functions_.back();
  const auto slot = static_cast<std::uint32_t>(locals_.size() - function.firstLocal);
  const Variable variable{name, nextId_++, slot};
  locals_.push_back({.facts = {variable}, .where = where, .depth = function.depth});
  return variable;
}

Resolution Scopes::resolve(std::string_view name) {
  const auto found = std::find_if(locals_.rbegin(), locals_.rend(), [&](const Local& local) {
    return local.facts.variable.name == name;
  });
  if (found == locals_.rend()) return {};
  if (!found->initialized) {
    tokens_.error(DiagnosticId::ReadInOwnInitializer, found->where, "being declared here");
  }
  return reach(static_cast<std::size_t>(locals_.rend() - found) - 1);
}

Resolution Scopes::reach(std::size_t declaration) {
  ClosedVariable& facts = locals_[declaration].facts;
  Resolution result{Storage::Local, facts.variable, declaration};

  // Each function between the variable's own and this one hands it inward.
  auto inner = functions_.end();
  while (std::prev(inner)->firstLocal > declaration) --inner;
  for (; inner != functions_.end(); ++inner) {
    facts.captured = true;
    result.variable = capture(*inner, {result.variable, result.storage == Storage::Local});
    result.storage = Storage::Capture;
  }
  return result;
}

std::vector<std::string_view> Scopes::visibleNames() const {
  std::vector<std::string_view> names;
  for (const Local& local : locals_) {
    const std::string_view name = local.facts.variable.name;
    if (local.initialized && !isHidden(name)) names.push_back(name);
  }
  return names;
}

Variable Scopes::capture(Function& function, const Capture& wanted) {
  std::vector<Capture>& captures = function.captures;
  const auto known = std::ranges::find(captures, wanted.variable.id,
                                       [](const Capture& capture) { return capture.variable.id; });
  const auto index = static_cast<std::uint32_t>(known - captures.begin());
  if (index == kMaxCaptures) {
    tokens_.error(DiagnosticId::TooManyCaptures);
  } else if (known == captures.end()) {
    captures.push_back(wanted);
  }
  return {wanted.variable.name, wanted.variable.id, index};
}

} // namespace lox
