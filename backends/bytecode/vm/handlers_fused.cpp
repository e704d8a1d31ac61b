// The sequences that run with no dispatch between their instructions. Each family is an idiom
// whose pairs are among the commonest when the programs in bench/ run.
#include "backends/bytecode/vm/handler_table.h"

namespace lox::bytecode {
namespace {

using enum Mode;
using enum Op;

// A set of forms: the choices for one place in a sequence.
class Forms {
public:
  constexpr Forms(std::initializer_list<Op> ops, Modes a, Modes b, Modes c) {
    for (const Op op : ops) forEachForm(op, {a, b, c}, [&](Form form) { forms_[size_++] = form; });
  }

  constexpr Forms operator+(const Forms& more) const {
    Forms both = *this;
    for (const Form form : more.all()) both.forms_[both.size_++] = form;
    return both;
  }
  [[nodiscard]] constexpr std::span<const Form> all() const { return {forms_.data(), size_}; }

private:
  std::array<Form, 32> forms_{};
  std::size_t size_ = 0;
};

constexpr Forms moves(Modes from, Modes to) { return {{Move}, from, {None}, to}; }
constexpr Forms calls(Op op, Modes callee) { return {{op}, callee, {None}, {Slot}}; }
constexpr Forms orderings(Modes a, Modes b, Modes when) {
  return {{Less, LessEqual, Greater, GreaterEqual}, a, b, when};
}

constexpr Modes kEitherWay{IfTrue, IfFalse};

constexpr Forms kPlainArguments = moves({Slot, Field}, {Slot});
constexpr Forms kSteps({Add, Subtract}, {Slot}, {Number}, {Slot});
constexpr Forms kArguments = moves({Slot, Field, Constant, Global, Capture}, {Slot}) + kSteps;
constexpr Forms kPlainCalls =
    calls(CallFunction, {Global}) + calls(Construct, {Global}) + calls(InvokeMethod, {Slot, Field});
constexpr Forms kCalls =
    kPlainCalls + calls(CallFunction, {Slot, Capture}) + calls(CallClosure, {Slot, Capture}) +
    calls(InvokeAny, {Slot, Field, PolyField}) + calls(InvokeSuper, {Capture}) +
    calls(InvokeShared, {Slot, Field}) + calls(CallLength, {Global}) + calls(InvokeAppend, {Slot});
constexpr Forms kStores = moves({Slot, Constant}, {Field});
constexpr Forms kSelfReturn = moves({Slot}, {Return});
constexpr Forms kNilTests({Same}, {Slot}, {Constant}, kEitherWay);
constexpr Forms kGuards = Forms({Same}, {Slot, Field}, {Constant, Number}, {IfFalse}) +
                          orderings({Slot}, {Slot, Number}, {IfFalse}) +
                          Forms({Truthy}, {Slot, Field}, {None}, {IfFalse});
constexpr Forms kItems({GetIndex}, {Slot}, {Slot}, {Slot});
constexpr Forms kNumericItems({GetIndex}, {Slot}, {Slot, Top}, {Top});

constexpr void combine(auto add, Sequence start) { add(start); }

// Adds every sequence that takes one form from each set.
constexpr void combine(auto add, Sequence start, const Forms& next, const auto&... rest) {
  for (const Form form : next.all()) {
    Sequence longer = start;
    longer.add(form);
    combine(add, longer, rest...);
  }
}

struct Fusions {
  static constexpr void list(auto add) {
    const auto fuse = [&](const auto&... sets) { combine(add, Sequence(), sets...); };

    // f(a, b.c, n - 1)
    fuse(kArguments, kArguments + kCalls);
    fuse(kPlainArguments + kSteps, kPlainArguments, kPlainArguments + kPlainCalls);
    // this.x = x; this.y = 0;
    fuse(kStores + moves({Field}, {Field}), kStores + kSelfReturn);
    fuse(kStores, kStores, kStores + kSelfReturn);
    // if (n < 2) return n;
    fuse(kGuards, moves({Slot, Constant}, {Return}));
    // node = node.next; node != nil
    fuse(moves({Field}, {Slot}), kNilTests + moves({Field}, {Return}));
    fuse(moves({Field, Capture}, {Slot}), Forms({Equal}, {Slot, Field}, {Slot}, {IfFalse}));
    // i = i + 1; i < n
    fuse(kSteps + Forms({Add}, {Slot}, {Slot}, {Slot}), orderings({Top}, {Slot, Number}, {IfTrue}));
    fuse(Forms({Add}, {Global}, {Number}, {Global}),
         Forms({Less, LessEqual}, {Top}, {Global, Number}, {IfTrue}));
    // a + b * c
    fuse(Forms({Multiply}, {Slot, Top}, {Slot, Number}, {Top}) +
             Forms({Multiply}, {Slot}, {Top}, {Top}) + Forms({Multiply}, {Field}, {Field}, {Top}),
         Forms({Add, Subtract}, {Slot, Under}, {Top}, {Slot, Top, Return}));
    // rows[i][j], items[i] < limit
    fuse(kItems, kItems + kNilTests + Forms({Truthy}, {Slot}, {None}, kEitherWay) +
                     Forms({GetIndex}, {Slot}, {Slot}, {Top}));
    fuse(kNumericItems, Forms({Less, Greater}, {Top}, {Slot}, kEitherWay));
    fuse(kSteps, Forms({GetIndex}, {Slot}, {Top}, {Slot, Top}));
  }
};

} // namespace

HandlerTable fusedHandlers() { return makeHandlerTable<Fusions>(); }

} // namespace lox::bytecode
