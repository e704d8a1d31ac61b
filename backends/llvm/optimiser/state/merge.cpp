// Where paths meet. A value that differs between them gets a phi, in the cheapest form that fits it
// on all. An object stays virtual if it is the same one, with the same layout, on all; otherwise it
// escapes on each. What is known on every path is still known.
#include "backends/llvm/optimiser/state/flow.h"

#include <set>

namespace lox::jit {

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
    mergeWholes();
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
  using Form = Val::Form;
  using Pick = llvm::function_ref<Val(State&)>;

  bool all(llvm::function_ref<bool(State&)> holds) { return std::ranges::all_of(paths_, holds); }

  // Does something at the end of one path.
  template <class Action>
  void on(State& path, Action action) {
    flow_.enter(std::move(path));
    action();
    path = flow_.leave();
  }

  void settleObjects(Pick pick) {
    if (!all([&](State& path) { return !pick(path).isNone(); })) return;
    const Val first = pick(paths_[0]);
    const auto isSameObject = [&](State& path) {
      return pick(path) == first &&
             path.objects.at(first.object).hasLayoutOf(paths_[0].objects.at(first.object));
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
      on(path, [&] { flow_.boxed(value); });
      escaped_ = true;
    }
  }

  // What is true of a value on all paths.
  struct Common {
    std::optional<Fact> fact;
    std::optional<Range> range;
    bool allHaveTwins = true;
    bool anyIsWhole = false;
    bool allAreBooleans = true;

    [[nodiscard]] Form form() const {
      if (allAreBooleans) return Form::Boolean;
      if (allHaveTwins && anyIsWhole) return Form::Whole;
      return fact && fact->is(types::kNumber) ? Form::Number : Form::Boxed;
    }
  };

  Common findCommon(Pick pick) {
    Common common;
    for (State& path : paths_) {
      const Val value = pick(path);
      on(path, [&] {
        const Fact fact = flow_.factOf(value);
        common.fact = common.fact.value_or(fact).meet(fact);
        common.anyIsWhole |= value.isWhole();
        common.allAreBooleans &= value.form == Form::Boolean;
        Ir twin = flow_.twinOf(value);
        common.allHaveTwins &= twin != nullptr;
        if (twin == nullptr) return;
        const Range range = flow_.rangeOf(twin);
        common.range = common.range.value_or(range).hull(range);
      });
    }
    return common;
  }

  Val combine(Pick pick) {
    const Val first = pick(paths_[0]);
    if (all([&](State& path) { return pick(path) == first; })) return first;
    if (!all([&](State& path) { return !pick(path).isNone(); })) return {};

    const Common common = findCommon(pick);
    const Form form = common.form();
    llvm::PHINode* phi = nullptr;
    for (State& path : paths_) {
      const Val value = pick(path);
      Ir input = nullptr;
      on(path, [&] { input = flow_.convert(value, form); });
      if (phi == nullptr)
        phi = llvm::PHINode::Create(input->getType(), paths_.size(), "", out_.block);
      phi->addIncoming(input, path.block);
    }
    if (form == Form::Whole) return flow_.whole(phi, common.range.value_or(ranges::kExact));
    if (form == Form::Boxed) {
      Fact fact = common.fact.value_or(Fact{});
      fact.proof = nullptr;
      flow_.definedFacts_[phi] = fact.lasting();
      if (fact != fact.lasting()) out_.facts[phi] = fact;
    }
    return {form, phi};
  }

  void mergeFacts() {
    const Proof joined = b_.anchorAt(out_.block);
    for (auto [value, fact] : paths_[0].facts) {
      const bool everywhere = all([&, value = value, &fact = fact](State& path) {
        const auto found = path.facts.find(value);
        if (found == path.facts.end()) return false;
        fact = fact.meet(found->second);
        if (found->second.proof != fact.proof) fact.proof = joined;
        return true;
      });
      if (everywhere) out_.facts[value] = fact;
    }
  }

  void mergeWholes() {
    for (const auto& known : paths_[0].ranges) {
      Range range = known.second;
      const bool everywhere = all([&](State& path) {
        const auto found = path.ranges.find(known.first);
        if (found != path.ranges.end()) range = range.hull(found->second);
        return found != path.ranges.end();
      });
      if (everywhere) out_.ranges[known.first] = range;
    }
    for (const auto& known : paths_[0].twins)
      if (all([&](State& path) { return path.twins.lookup(known.first) == known.second; }))
        out_.twins.insert(known);
  }

  // Loops keep globals in registers, and a key is dear to find again, so those are worth a phi.
  void mergeMemory() {
    for (const auto& known : std::vector(paths_[0].memory)) {
      const Alias::Kind kind = known.first.alias.kind;
      const bool worthPhi = kind == Alias::Kind::Global || kind == Alias::Kind::MapLayout;
      const auto survives = [&](State& path) {
        const Val* value = path.recall(known.first);
        return value != nullptr && (worthPhi || *value == known.second);
      };
      if (all(survives))
        out_.memory.emplace_back(known.first,
                                 combine([&](State& path) { return *path.recall(known.first); }));
    }
  }

  Flow& flow_;
  Builder& b_;
  std::vector<State> paths_;
  std::set<std::uint32_t> kept_;
  bool escaped_ = false;
  State out_;
};

void Flow::merge(std::vector<State> paths) {
  enter(paths.size() == 1 ? std::move(paths[0]) : Merge(*this, std::move(paths)).run());
}

} // namespace lox::jit
