// Where paths meet. A value that differs between them gets a phi, unboxed if it is a number on all.
// An object stays virtual if it is the same one, of the same shape, on all; otherwise it escapes on
// each. What is known on every path is still known.
#include "backends/llvm/optimiser/flow.h"

#include <set>

namespace lox::jit {

using Form = Val::Form;

class Merge {
public:
  Merge(Flow& flow, std::vector<State> paths)
      : flow_(flow), b_(flow.b_), paths_(std::move(paths)) {}

  State run() {
    const std::size_t slotCount = paths_[0].slots.size();
    // One object's escape can take others with it, so repeat until none does.
    do {
      escaped_ = false;
      kept_.clear();
      for (std::size_t slot = 0; slot < slotCount; ++slot)
        settleObjects([&](State& path) { return path.slots[slot]; });
    } while (escaped_);

    out_.block = b_.newBlock("join");
    mergeFacts();
    for (std::size_t slot = 0; slot < slotCount; ++slot)
      out_.slots.push_back(combine([&](State& path) { return path.slots[slot]; }));
    for (const std::uint32_t id : kept_) {
      VirtualObject object = paths_[0].objects.at(id);
      for (std::size_t word = 0; word < object.words.size(); ++word)
        object.words[word] = combine([&](State& path) { return path.objects.at(id).words[word]; });
      out_.objects[id] = std::move(object);
    }
    mergeMemory();
    const State& first = paths_[0];
    out_.lastCall = all([&](State& path) { return path.lastCall == first.lastCall; })
                        ? first.lastCall
                        : ++flow_.callCount_;
    if (all([&](State& path) { return path.checkpoint == first.checkpoint; }))
      out_.checkpoint = first.checkpoint;
    for (const State& path : paths_) llvm::BranchInst::Create(out_.block, path.block);
    return std::move(out_);
  }

private:
  using Pick = llvm::function_ref<Val(State&)>;

  bool all(llvm::function_ref<bool(State&)> holds) { return std::ranges::all_of(paths_, holds); }

  // Does something at the end of one path.
  template <class Action>
  auto on(State& path, Action action) {
    flow_.enter(std::move(path));
    auto result = action();
    path = flow_.leave();
    return result;
  }

  void settleObjects(Pick pick) {
    if (!all([&](State& path) { return !pick(path).isNone(); })) return;
    const Val first = pick(paths_[0]);
    const auto isSameObject = [&](State& path) {
      return pick(path) == first &&
             path.objects.at(first.object).fact == paths_[0].objects.at(first.object).fact;
    };
    if (first.isVirtual() && all(isSameObject)) {
      if (!kept_.insert(first.object).second) return;
      for (std::size_t word = 0; word < paths_[0].objects.at(first.object).words.size(); ++word)
        settleObjects([&](State& path) { return path.objects.at(first.object).words[word]; });
      return;
    }
    for (State& path : paths_) {
      const Val value = pick(path);
      if (!value.isVirtual()) continue;
      on(path, [&] { return flow_.boxed(value); });
      escaped_ = true;
    }
  }

  Val combine(Pick pick) {
    const Val first = pick(paths_[0]);
    if (all([&](State& path) { return pick(path) == first; })) return first;
    if (!all([&](State& path) { return !pick(path).isNone(); })) return {};

    std::optional<Fact> fact;
    for (State& path : paths_) {
      const Val value = pick(path);
      const Fact here = on(path, [&] { return flow_.factOf(value); });
      fact = fact ? fact->meet(here) : here;
    }
    Form form = fact->isNumber() ? Form::Number : Form::Boxed;
    if (all([&](State& path) { return pick(path).form == Form::Boolean; })) form = Form::Boolean;

    llvm::PHINode* phi = nullptr;
    for (State& path : paths_) {
      const Val value = pick(path);
      Ir input = on(path, [&] { return flow_.convert(value, form); });
      if (phi == nullptr)
        phi = llvm::PHINode::Create(input->getType(), paths_.size(), "", out_.block);
      phi->addIncoming(input, path.block);
    }
    if (form == Form::Boxed && *fact != Fact{}) out_.facts[phi] = *fact;
    return {form, phi};
  }

  void mergeFacts() {
    for (auto [value, fact] : paths_[0].facts) {
      for (const State& path : paths_) fact = fact.meet(path.facts.lookup(value));
      if (fact != Fact{}) out_.facts[value] = fact;
    }
  }

  // Globals are worth a phi, since loops keep them in registers.
  void mergeMemory() {
    for (const auto& known : std::vector(paths_[0].memory)) {
      const auto survives = [&](State& path) {
        const Val* value = path.recall(known.first);
        return value != nullptr && (known.first.base == nullptr || *value == known.second);
      };
      if (all(survives))
        out_.memory.emplace_back(known.first,
                                 combine([&](State& path) { return *path.recall(known.first); }));
    }
  }

  Flow& flow_;
  LowBuilder& b_;
  std::vector<State> paths_;
  std::set<std::uint32_t> kept_;
  bool escaped_ = false;
  State out_;
};

void Flow::merge(std::vector<State> paths) {
  enter(paths.size() == 1 ? std::move(paths[0]) : Merge(*this, std::move(paths)).run());
}

} // namespace lox::jit
