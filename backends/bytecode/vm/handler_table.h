// Builds handlers, and sorted tables of them, from lists of forms at compile time.
#pragma once

#include "backends/bytecode/vm/calls.h"
#include "backends/bytecode/vm/handlers.h"
#include "backends/bytecode/vm/operators.h"
#include "backends/bytecode/vm/storage.h"

#include <algorithm>
#include <utility>

namespace lox::bytecode {

// The forms of the instructions that one handler runs.
struct Sequence {
  std::array<Form, kMaxFused> forms;
  std::size_t size;

  template <std::same_as<Form>... Forms>
  constexpr Sequence(Forms... listed) : forms{listed...}, size(sizeof...(Forms)) {}

  constexpr void add(Form form) { forms[size++] = form; }
  [[nodiscard]] constexpr std::uint64_t key() const {
    std::uint64_t key = 1;
    for (const Form& form : std::span(forms).first(size)) {
      key = key * modes::kAccepted.size() + static_cast<std::size_t>(form.op);
      for (const Mode mode : form.modes) key = key * kModeCount + static_cast<std::size_t>(mode);
    }
    return key;
  }
};

// Apart, because the handlers' addresses cost time at every start and the keys do not.
struct HandlerTable {
  std::span<const std::uint64_t> keys; // In order.
  std::span<const Handler> handlers;
};

// Each is in a file of its own, so that they compile side by side.
HandlerTable arithmeticHandlers();
HandlerTable otherHandlers();
HandlerTable fusedHandlers();

template <Form First, Form... Rest>
LOXC_INLINE void runSequence(Registers& r) {
  const Progress progress = attempt<First>(r);
  if (progress == Progress::Declined) [[unlikely]]
    return callHandler(First.hasField() ? recacheHandler : generalHandler, r);
  if (progress == Progress::Jumped) return dispatch(r);
  ++r.ip;
  if constexpr (sizeof...(Rest) > 0)
    runSequence<Rest...>(r);
  else
    dispatch(r);
}

template <Form... Forms>
void handler(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
             double under) {
  Registers r{ip, slots, frame, vm, top, under};
  runSequence<Forms...>(r);
}

// Calls `visit` with each form of `op` whose modes are among those given.
template <class Visit>
constexpr void forEachForm(Op op, std::array<Modes, 3> modes, Visit visit) {
  const auto forEachMode = [&](Role role, auto use) {
    for (std::size_t at = 0; at < kModeCount; ++at)
      if (const auto mode = static_cast<Mode>(at); modes[role].has(mode) && accepts(op, role, mode))
        use(mode);
  };
  forEachMode(A, [&](Mode a) {
    forEachMode(B, [&](Mode b) {
      // Under is read only together with Top, and constants alone are too rare to be worth it.
      if ((a == Mode::Under && b != Mode::Top) || (a == Mode::Number && b == Mode::Number)) return;
      forEachMode(C, [&](Mode c) { visit(Form{op, {a, b, c}}); });
    });
  });
}

// Lists every form of the operations from First to Last, for makeHandlerTable.
template <Op First, Op Last>
struct EveryForm {
  static constexpr void list(auto add) {
    for (auto at = static_cast<std::size_t>(First); at <= static_cast<std::size_t>(Last); ++at) {
      const auto op = static_cast<Op>(at);
      if (op == Op::Call || op == Op::Invoke) continue;
      forEachForm(op, modes::kAccepted[at], [&](Form form) { add(Sequence(form)); });
    }
  }
};

template <class Source>
inline constexpr auto kSortedSequences = [] {
  constexpr std::size_t kCount = [] {
    std::size_t count = 0;
    Source::list([&](const Sequence&) { ++count; });
    return count;
  }();
  std::array<Sequence, kCount> listed;
  std::array<std::pair<std::uint64_t, std::size_t>, kCount> order;
  std::size_t at = 0;
  Source::list([&](const Sequence& sequence) {
    order[at] = {sequence.key(), at};
    listed[at++] = sequence;
  });
  std::sort(order.begin(), order.end(), [](auto& a, auto& b) { return a.first < b.first; });
  std::array<Sequence, kCount> sorted;
  for (at = 0; at < kCount; ++at) sorted[at] = listed[order[at].second];
  return sorted;
}();

template <Sequence S>
inline constexpr Handler kHandlerOf = []<std::size_t... I>(std::index_sequence<I...>) {
  return &handler<S.forms[I]...>;
}(std::make_index_sequence<S.size>());

// A handler for each sequence that `Source::list` passes to its argument.
template <class Source>
HandlerTable makeHandlerTable() {
  return []<std::size_t... I>(std::index_sequence<I...>) {
    static constexpr std::array<std::uint64_t, sizeof...(I)> kKeys{
        kSortedSequences<Source>[I].key()...};
    static constexpr std::array<Handler, sizeof...(I)> kHandlers{
        kHandlerOf<kSortedSequences<Source>[I]>...};
    return HandlerTable{kKeys, kHandlers};
  }(std::make_index_sequence<kSortedSequences<Source>.size()>());
}

} // namespace lox::bytecode
