// Visits the steps in order. Control only goes forward or back to a loop's header, so every path
// to a step has been written by the time that the walk reaches it.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "runtime/runtime.h"

namespace lox::jit::lower {
namespace {

Odds oddsOf(const BranchSite& site) {
  constexpr double kScale = 1000;
  const double share =
      (static_cast<double>(site.taken) + 1) / (static_cast<double>(site.reached) + 2);
  return {static_cast<std::uint32_t>(share * kScale) + 1,
          static_cast<std::uint32_t>((1 - share) * kScale) + 1};
}

bool isOutsideSpan(const Context& c, StepIndex target) {
  const std::optional<StepSpan>& span = c.request.span;
  return c.at.top->parent == nullptr && span && (target < span->first || target > span->last);
}

void jump(Context& c, StepIndex target) {
  if (isOutsideSpan(c, target)) return c.checkpoints.leaveSpan(*c.at.top, target);
  if (target <= c.at.top->at) {
    assumeSlotsAt(c, target);
    return c.loops.backEdge(target);
  }
  c.at.top->arrivals[target].push_back(c.flow.leave());
}

// The baseline may never see a span end, and other code would take that way for one never taken.
void noteLeaving(Context& c, const BranchSite& site, bool holds) {
  Builder& b = c.b;
  const Step& test = c.at.step();
  if (!isOutsideSpan(c, holds ? test.target : test.otherwise) ||
      (holds ? site.taken != 0 : site.taken != site.reached))
    return;
  const auto raise = [&](const std::uint64_t& count, Ir least) {
    const Address place{b.hostAddress(&count), 0, alias::kPrivate};
    Ir raised = b.CreateBinaryIntrinsic(llvm::Intrinsic::umax, b.load(place, nullptr), least);
    b.store(place, raised);
    return raised;
  };
  raise(site.reached, b.CreateAdd(raise(site.taken, b.word(holds ? 1 : 0)), b.word(1)));
}

void branch(Context& c, Ir condition) {
  const Step& test = c.at.step();
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return jump(c, known->isOne() ? test.target : test.otherwise);
  const auto& site = test.siteAs<BranchSite>();
  const bool prunes = c.speculates() && !c.request.takesNewBranches;
  if (prunes && site.reached == 0) return c.guards.giveUp("code ran for the first time");

  const bool usuallyHolds = site.taken != 0;
  const bool oneSided = site.taken == 0 || site.taken == site.reached;
  // A loop that is still in its first run has never ended, and surely will.
  if (prunes && oneSided && !isOutsideSpan(c, usuallyHolds ? test.otherwise : test.target)) {
    c.guards.guard(usuallyHolds ? condition : c.b.CreateNot(condition),
                   "a branch went the other way");
    c.flow.assume(condition, usuallyHolds);
    return jump(c, usuallyHolds ? test.target : test.otherwise);
  }
  State otherwise = c.flow.fork(condition, oddsOf(site));
  const auto go = [&](bool holds) {
    c.flow.assume(condition, holds);
    noteLeaving(c, site, holds);
    jump(c, holds ? test.target : test.otherwise);
  };
  go(true);
  c.flow.enter(std::move(otherwise));
  go(false);
}

void test(Context& c, Ir holds) {
  c.at.step().branches ? branch(c, holds) : c.at.result(Val::boolean(holds));
}

void returnValue(Context& c, Val value) {
  if (Activation* caller = c.at.top->parent) {
    c.flow.state.slots.resize(c.at.top->firstSlot);
    if (const Slot slot = caller->step().result; slot != kNoSlot)
      c.flow.state.slots[caller->firstSlot + slot] = value;
    return caller->arrivals[caller->at + 1].push_back(c.flow.leave());
  }
  Ir boxed = c.flow.boxed(value);
  c.b.CreateRet(c.request.span
                    ? c.b.CreateInsertValue(llvm::Constant::getNullValue(c.b.pairType()), boxed, 0)
                    : boxed);
  c.flow.leave();
}

void loop(Context& c) {
  assumeSlotsAt(c, c.at.top->at);
  c.loops.open([&](const Global& global) { preloadGlobal(c, global); });
  c.work.countTurn();
}

void poll(Context& c) {
  Builder& b = c.b;
  const Address flag{b.hostAddress(c.program.runtime.interruptRequested), 0, alias::kPrivate};
  llvm::LoadInst* requested = b.load(b.getInt8Ty(), flag, nullptr);
  requested->setVolatile(true);
  b.when(b.CreateIsNotNull(requested), kAlmostNever,
         [&] { b.callEntry(Entry::Interrupt, c.at.siteAddress())->setDoesNotReturn(); });
}

bool declares(Op op) { return op == Op::Class || op == Op::Inherit || op == Op::Method; }

void fastPath(Context& c) {
  using llvm::CmpInst;
  Cursor& at = c.at;
  // Outside its loops a script runs once, so there the shortest code is the best.
  const bool runsOnce = at.top->routine.isScript() && !c.request.span && !c.loops.anyOpen();
  if (runsOnce && isPropertySite(siteKindOf(at.step())) && !declares(at.step().op))
    return slowPath(c);
  switch (at.step().op) {
  case Op::Move: return at.result(at.operand(0));
  case Op::Jump: return jump(c, at.step().target);
  case Op::Return: return returnValue(c, at.operand(0));
  case Op::Loop: return loop(c);
  case Op::Piece: return;
  case Op::Poll: return poll(c);

  case Op::Truthy: return test(c, truthy(c, at.operand(0)));
  case Op::Not: return test(c, c.b.CreateNot(truthy(c, at.operand(0))));
  case Op::Equal: return test(c, equal(c, at.operand(0), at.operand(1)));
  case Op::NotEqual: return test(c, c.b.CreateNot(equal(c, at.operand(0), at.operand(1))));
  case Op::Less: return test(c, order(c, CmpInst::FCMP_OLT));
  case Op::LessEqual: return test(c, order(c, CmpInst::FCMP_OLE));
  case Op::Greater: return test(c, order(c, CmpInst::FCMP_OGT));
  case Op::GreaterEqual: return test(c, order(c, CmpInst::FCMP_OGE));
  case Op::NotGreater: return test(c, order(c, CmpInst::FCMP_ULE));
  case Op::NotLess: return test(c, order(c, CmpInst::FCMP_UGE));

  case Op::Negate: return negate(c);
  case Op::Add: return add(c);
  case Op::Subtract: return subtract(c);
  case Op::Multiply: return multiply(c);
  case Op::Divide: return divide(c);
  case Op::Remainder: return remainder(c);
  case Op::List: return makeList(c);
  case Op::GetIndex: return getIndex(c);
  case Op::SetIndex: return setIndex(c);
  case Op::Stamp: return stamp(c);
  case Op::Seek: return seek(c);
  case Op::Extent: return extent(c);
  case Op::Element: return element(c);

  case Op::GetGlobal: return getGlobal(c);
  case Op::DefineGlobal:
  case Op::SetGlobal: return setGlobal(c);
  case Op::Cell: return at.result(create(c, Fact::ofKind(Kind::Cell), sizeof(Cell), at.operand(0)));
  case Op::GetCell: return getCell(c);
  case Op::SetCell: return setCell(c);
  case Op::Closure: return makeClosure(c);
  case Op::Capture: return capture(c);

  case Op::GetProperty:
  case Op::SetProperty:
  case Op::Invoke: return property(c);
  case Op::GetSuper:
  case Op::InvokeSuper: return superMethod(c);
  case Op::Call: return callValue(c, at.operand(0), at.operandsFrom(1));

  case Op::Class:
  case Op::Inherit:
  case Op::Method: return declareClass(c);
  case Op::Try:
  case Op::Throw:
  case Op::Print: return slowPath(c);
  }
}

// Writes the step's code for the paths that its fast path has left.
void takeUp(Context& c, std::vector<State>& paths, void (*write)(Context&)) {
  if (paths.empty()) return;
  c.at.finishPath();
  c.flow.merge(std::exchange(paths, {}));
  c.b.frequency = 0;
  write(c);
}

void closeLoopsBefore(Context& c, StepIndex step) {
  c.loops.closeBefore(step);
  c.work.closeBefore(step);
}

void gatherArrivals(Context& c, Activation& activation) {
  auto waiting = activation.arrivals.extract(activation.at);
  if (!waiting) return;
  if (c.flow.isReachable()) waiting.mapped().push_back(c.flow.leave());
  for (State& path : waiting.mapped()) activation.clearDeadSlots(path, activation.at);
  c.flow.merge(std::move(waiting.mapped()));
}

} // namespace

void walk(Context& c, Activation& activation, StepIndex first, StepIndex last) {
  c.at.top = &activation;
  for (StepIndex& at = activation.at = first; at <= last; ++at) {
    closeLoopsBefore(c, at);
    gatherArrivals(c, activation);
    if (!c.flow.isReachable()) continue;
    if (operationOf(activation.step().op) != nullptr) ++c.b.size;
    c.at.setShare(1);
    c.work.noteStep();
    c.flow.trim();
    if (c.speculates() && !c.flow.state.checkpoint) c.checkpoints.take(activation, at);
    if (!beginInferredStep(c)) continue;
    fastPath(c);
    takeUp(c, activation.slowPaths, slowPath);
    for (State& path : activation.failures) activation.keepOnlyOperands(path);
    takeUp(c, activation.failures, raiseError);
  }
  // Only a span can end anywhere but at a return or a back edge.
  if (activation.parent == nullptr && last < activation.body.lastStep()) {
    gatherArrivals(c, activation);
    if (c.flow.isReachable()) c.checkpoints.leaveSpan(activation, last + 1);
  }
  closeLoopsBefore(c, activation.body.lastStep() + 1);
  c.at.top = activation.parent;
}

} // namespace lox::jit::lower
