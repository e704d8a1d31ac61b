// One pass over a function, and the calls that it inlines, writing low-level IR for each step.
//
// It runs the steps on abstract values, so it knows which are numbers, which shapes have been
// checked and which objects need never exist, and writes no code for what it knows. Each operation
// has a fast path, guarded by what its site has seen, and a slow path that calls the runtime. When
// speculating, most guards exit to the baseline and their slow paths are never written.
#pragma once

#include "backends/llvm/optimiser/checkpoints.h"
#include "backends/llvm/optimiser/loops.h"

#include <llvm/ADT/DenseSet.h>

#include <tuple>

namespace lox::jit {

// What lasts from one pass to the next.
struct Findings {
  std::map<std::tuple<Point, StepIndex, const Routine*>, Point> points;
  std::map<Point, Site*> inlinedSites;
  std::map<Point, LoopPlan> loopPlans;
};

// Shapes that one piece of code serves.
using Cases = llvm::SmallVector<const Property*, 2>;

class Translator {
public:
  Translator(const Request& request, llvm::Function* function, Linkage& linkage,
             Findings& findings);

  // Nothing, if the pass must be repeated with what it found.
  std::optional<Translation> run();

private:
  using Vals = llvm::SmallVector<Val, 6>;

  // translator.cpp: entries, control flow, and the choice of code for a step.
  void enterFunction(Activation& root);
  void enterAtLoop(Activation& root);
  void checkStack(llvm::BasicBlock* entry);
  void walk(Activation& activation, StepIndex first, StepIndex last);
  void fastPath();
  void jump(StepIndex target);
  void branch(Ir condition);
  void returnValue(Val value);
  void loop();
  void poll();

  // slow_paths.cpp
  void slowPath();
  void slowCall();
  Ir callGeneric(Entry entry, bool hasResult = true);
  void raised();

  // guards.cpp
  void guard(Ir condition, const char* reason); // Exits if speculating, else takes the slow path.
  void expect(Ir condition, Odds odds = kUsually); // Takes the slow path.
  void require(Ir condition, bool guarded, const char* reason);
  void giveUp(const char* reason); // As a guard that always fails.
  void takeSlowPath();
  Ir requireNumber(Val value, bool guarded = true);
  Ir requireObject(Val value, bool guarded = true);
  void requireShape(Val value, ShapeId shape, bool guarded = true);
  Ir shapeOfObject(Val object);
  // Runs `body` for the first of `count` cases whose test holds, and guards that one does.
  void dispatch(std::size_t count, llvm::function_ref<Ir(std::size_t)> test,
                llvm::function_ref<void(std::size_t)> body, const char* reason);

  // operators.cpp
  void arithmetic();
  void add();
  Ir remainder(Ir left, Ir right);
  Ir condition();
  Ir truthy(Val value);
  Ir equal(Val left, Val right);
  Ir equalObjects(Ir left, Ir right);

  // variables.cpp
  void getGlobal();
  void setGlobal();
  void requireDefined(const Global& global, Ir value);
  [[nodiscard]] bool isDefined(const Global& global) const;
  Val loadGlobal(const Global& global);
  void makeClosure();
  Val create(Fact fact, std::size_t bytes, llvm::ArrayRef<Val> words);
  Val loadWord(Val object, std::int64_t offset, const void* family);
  void storeWord(Val object, std::int64_t offset, const void* family, Val value);
  void barrier(Ir object, Val stored);

  // properties.cpp
  void property();
  void accessKnown(Val receiver, const Property& property);
  void accessPolymorphic(Val receiver, std::span<const Cases> groups);
  void invokeLeaves(Val receiver, std::span<const Cases> groups);
  void accessThroughSite(Val receiver);
  void accessThroughSharedCache(Val receiver);
  void setField(Val receiver, const Property& property);
  Val readField(Val receiver, const Property& property);
  void superMethod();

  // calls.cpp
  void callValue(Val callee, const Vals& arguments);
  bool callKnown(Val callee, const Vals& arguments);
  void callSeen(Val callee, const Vals& arguments);
  void construct(Class* klass, const Vals& arguments);
  void constructAny(Val callee, const Vals& arguments);
  void callRoutine(Routine& routine, Val closure, Val receiver, const Vals& arguments);
  void callUnknown(Ir closure, Ir function, Val receiver, const Vals& arguments);
  void callCode(Ir code, Ir closure, Val receiver, const Vals& arguments);

  // inlining.cpp
  [[nodiscard]] bool isLeaf(const Routine& routine) const;
  [[nodiscard]] double callFrequency() const;
  bool shouldInline(Routine& routine, bool passesVirtual);
  void inlineCall(Routine& routine, Val closure, Val receiver, const Vals& arguments);

  // library.cpp
  void callNative(const NativeInfo& native, Val receiver, const Vals& arguments);
  bool inlineMaths(std::string_view name, const Vals& arguments);
  bool inlineLength(Val value);
  bool inlineStringNative(std::string_view name, const Vals& arguments);
  bool inlineListMethod(std::string_view name, Val list, const Vals& arguments);
  void index();
  void indexString(Val string, Val index);
  Ir requireIndex(Val index, Ir size, bool guarded);

  // The current step.
  [[nodiscard]] const Step& step() const { return top_->step(); }
  Val operand(std::size_t index);
  Vals operandsFrom(std::size_t first);
  void result(Val value);
  Point point(const Routine* callee = nullptr);
  Site& site(); // With the calls that it was inlined into.
  Ir siteAddress() { return b_.linkage.site(b_, site(), step()); }
  [[nodiscard]] bool saw(std::uint8_t kinds) const { return step().site->saw(kinds); }
  [[nodiscard]] bool speculates() const { return request_.speculates; }

  const Request& request_;
  Program& program_;
  llvm::Function* function_;
  Findings& findings_;
  Translation result_;
  LowBuilder b_;
  Flow flow_;
  Checkpoints checkpoints_;
  Loops loops_;
  Activation* top_ = nullptr;
  llvm::DenseMap<Ir, Routine*> likelyRoutines_; // What the source suggests that a global holds.
  llvm::DenseSet<Ir> likelyClasses_;
  std::size_t inlinedSize_ = 0; // Of the calls that the outermost activation has finished inlining.
  std::size_t inliningSince_ = 0; // The size when it began the current one.
  bool calls_ = false;
};

} // namespace lox::jit
