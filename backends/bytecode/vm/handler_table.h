// Builds handlers, and sorted tables of them, from lists of forms at compile time.
#pragma once

#include "backends/bytecode/vm/calls.h"
#include "backends/bytecode/vm/handlers.h"
#include "backends/bytecode/vm/operators.h"
#include "backends/bytecode/vm/sequences.h"
#include "backends/bytecode/vm/storage.h"

#include <algorithm>
#include <utility>

namespace lox::bytecode {

// A key is a number that identifies a sequence of forms.
inline constexpr std::uint64_t kEmptyKey = 1;

constexpr std::uint64_t extendKey(std::uint64_t key, Form next) {
  key = key * kOps.size() + static_cast<std::size_t>(next.op);
  for (const Mode mode : next.modes) key = key * kModes.size() + static_cast<std::size_t>(mode);
  return key;
}

// The forms of the instructions that one handler runs.
struct Sequence {
  std::array<Form, kMaxFused> forms;
  std::size_t size;

  template <std::same_as<Form>... Forms>
  constexpr Sequence(Forms... listed) : forms{listed...}, size(sizeof...(Forms)) {}

  constexpr void add(Form form) { forms[size++] = form; }
  [[nodiscard]] constexpr std::uint64_t key() const {
    std::uint64_t key = kEmptyKey;
    for (const Form& form : std::span(forms).first(size)) key = extendKey(key, form);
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
constexpr void forEachForm(Op op, Accepted modes, Visit visit) {
  const auto forEachMode = [&](Role role, auto use) {
    for (const Mode mode : kModes)
      if (modes[role].has(mode) && accepts(op, role, mode)) use(mode);
  };
  forEachMode(A, [&](Mode a) {
    forEachMode(B, [&](Mode b) {
      // Under is read only together with Top, and constants alone are too rare to be worth it.
      if ((a == Mode::Under && b != Mode::Top) || (a == Mode::Number && b == Mode::Number)) return;
      forEachMode(C, [&](Mode c) { visit(Form{op, {a, b, c}}); });
    });
  });
}

// Lists, for makeHandlerTable, every form of the operations that have a fast path: either the
// arithmetic ones or the others.
template <bool Arithmetic>
struct FastForms {
  static constexpr void list(auto add) {
    for (std::size_t at = 0; at < kOps.size(); ++at) {
      const auto op = static_cast<Op>(at);
      if (infoOf(op).path == Path::Fast && isArithmetic(op) == Arithmetic)
        forEachForm(op, infoOf(op).accepted, [&](Form form) { add(Sequence(form)); });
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
