#include "backends/bytecode/debug/call_view.h"

#include "frontend/emitter.h"

namespace lox::bytecode {

const FunctionInfo& CallView::functionIn(const Frame* frame) const {
  return *info_.byChunk.at(functionOf(frame->closure).chunk);
}

bool CallView::inStaticMethod() const {
  return innermost_ != nullptr && functionIn(innermost_).inStaticMethod;
}

std::vector<Binding> CallView::bindings() const {
  if (innermost_ == nullptr) return {};
  std::vector<Binding> found;
  const auto add = [&](std::string_view name, Binding::Kind kind, Value* home) {
    if (!isHidden(name) && std::ranges::find(found, name, &Binding::name) == found.end())
      found.push_back({name, kind, home});
  };

  // What the block of a `try` captures is a local or a capture of a frame under it.
  const Frame* owner = ownerOf(innermost_);
  for (const Frame* frame = innermost_; frame >= owner; --frame) {
    Value* slots = frame == vm_.registers.frame ? vm_.registers.slots : frame[1].callerSlots;
    const std::vector<LocalInfo>& locals = functionIn(frame).locals;
    for (auto local = locals.rbegin(); local != locals.rend(); ++local)
      // `super` is there for methods to capture, and may not have reached its slot.
      if (local->covers(vm_.originOf(frame)) && local->name != "super")
        add(local->name, Binding::Kind::Local, slots + local->slot);
  }

  const FunctionInfo* function = &functionIn(owner);
  for (std::size_t at = function->captures.size(); at-- > 0;)
    add(function->captures[at], Binding::Kind::Capture, owner->closure->captures() + at);

  for (; function->outer != nullptr; function = function->outer)
    for (const LocalInfo& local : function->outer->locals)
      if (local.covers(function->offsetInOuter))
        add(local.name, Binding::Kind::OutOfReach, nullptr);
  return found;
}

} // namespace lox::bytecode
