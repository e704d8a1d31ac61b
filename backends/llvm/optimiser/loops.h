// Loops, which a single pass must enter before it knows what their back edges bring.
//
// The header assumes the best: numbers stay numbers, virtual objects stay virtual, and memory and
// shapes stay as they are. Each back edge checks. What proves false goes into the loop's plan, and
// the whole function is translated again. Plans only grow, so this ends, usually in two passes.
#pragma once

#include "backends/llvm/optimiser/activation.h"
#include "backends/llvm/optimiser/flow.h"

#include <functional>
#include <set>

namespace lox::jit {

// Something that holds a value from one iteration to the next.
struct Carrier {
  enum class Kind : std::uint8_t { Slot, Word, Global };

  Kind kind;
  std::uintptr_t owner; // The origin of a virtual object, or the id of a global's name.
  std::size_t index;

  auto operator<=>(const Carrier&) const = default;
};

struct LoopPlan {
  std::set<Carrier> varying;
  std::set<Carrier> boxed; // Varying, and not always in the form that it enters in.
  std::map<Carrier, Fact>
      checks; // What the loop would test again and again; tested once, on entry.
  std::set<Point> escaping;
  std::set<const void*> stored;                   // Families of memory.
  std::map<std::uint32_t, const Global*> globals; // Those that it uses, to keep in registers.
  bool calls = false;
  bool addsFields = false;
};

class Loops {
public:
  struct Hooks {
    std::function<void(const Global&)> preload; // Brings a global into State::memory, if it can.
    std::function<void(Val, Fact)> check;       // Empty if the loop may make no guesses on entry.
  };

  Loops(LowBuilder& builder, Flow& flow, std::map<Point, LoopPlan>& plans)
      : b_(builder), flow_(flow), plans_(plans) {}

  // At a Loop step: first `prepare`, then any checkpoint that the checks need, then `open`.
  void prepare(const Activation& activation, Point point, const Hooks& hooks);
  // That returns the last block before the loop.
  llvm::BasicBlock* open(const Activation& activation, Point point, const Hooks& hooks);
  void backEdge(const Activation& activation, StepIndex header);
  void closeBefore(const Activation& activation, StepIndex step);

  [[nodiscard]] bool anyOpen() const { return !open_.empty(); }

  void noteCheck(Val value, Fact fact);
  void noteGlobal(const Global& global, bool written);

  // Whether a plan has changed, which makes the code of this pass wrong, or worse than it could be.
  [[nodiscard]] bool isStale() const { return stale_; }

private:
  struct Carried {
    Carrier carrier;
    std::uint32_t object; // Of a Word.
    Location location;    // Of a Global.
    Val value;            // At the header.
    llvm::PHINode* phi = nullptr;
    bool mayEnterAsNumber = false;
  };

  struct OpenLoop {
    const Activation* activation;
    StepIndex header;
    LoopPlan* plan;
    bool guesses;
    std::vector<Carried> carried;
    State assumed;
    std::map<std::uint32_t, const Global*> globals;
    std::set<Carrier> written;
  };

  std::vector<Carried> listCarried();
  Val* find(const Carried& carried);
  void feedPhi(OpenLoop& loop, const Carried& carried);
  void verifyObjects(OpenLoop& loop);
  void verifyMemory(OpenLoop& loop);
  template <class Set, class Item>
  void revise(Set& set, Item item) {
    stale_ |= set.insert(item).second;
  }

  LowBuilder& b_;
  Flow& flow_;
  std::map<Point, LoopPlan>& plans_;
  std::vector<OpenLoop> open_;
  bool stale_ = false;
};

} // namespace lox::jit
