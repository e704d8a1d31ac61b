// Visits the steps in order. Control only goes forward or back to a loop's header, so every path
// to a step has been written by the time that the walk reaches it.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/x86_64/compiled_function.h"
#include "runtime/runtime.h"

namespace lox::jit::lower {
namespace {

// What one turn or call counts for in a Warmth: its steps, up to this many.
constexpr std::size_t kMostWork = 100;

Odds oddsOf(const BranchSite& site) {
  constexpr double kScale = 1000;
  const double share =
      (static_cast<double>(site.taken) + 1) / (static_cast<double>(site.reached) + 2);
  return {static_cast<std::uint32_t>(share * kScale) + 1,
          static_cast<std::uint32_t>((1 - share) * kScale) + 1};
}

bool isOutsideSpan(const Context& c, StepIndex target) {
  const std::optional<Span>& span = c.request.span;
  return c.at.top->parent == nullptr && span && (target < span->first || target > span->last);
}

void jump(Context& c, StepIndex target) {
  if (isOutsideSpan(c, target)) return c.checkpoints.leaveSpan(*c.at.top, target);
  if (target <= c.at.top->at) return c.loops.backEdge(target);
  c.at.top->arrivals[target].push_back(c.flow.leave());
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
  c.flow.assume(condition, true);
  jump(c, test.target);
  c.flow.enter(std::move(otherwise));
  c.flow.assume(condition, false);
  jump(c, test.otherwise);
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

// Counts the work of the steps from here to `last`. A loop `leaves` once better code has come.
void countWork(Context& c, StepIndex last, const Site* site, bool leaves) {
  Warmth* warmth = c.request.warmth;
  if (warmth == nullptr) return;
  Builder& b = c.b;
  const Activation& top = *c.at.top;
  const std::size_t work = std::clamp<std::size_t>(top.profile.sizeOf(top.at, last), 1, kMostWork);
  const Address countdown{b.hostAddress(&warmth->countdown), 0, alias::kPrivate};
  Ir left = b.CreateSub(b.load(countdown, nullptr), b.word(work));
  b.store(countdown, left);
  if (leaves && c.speculates()) c.checkpoints.take(top, top.at + 1);
  b.when(b.CreateIsNeg(left), kAlmostNever, [&] {
    Ir replaced = b.callEntry(Entry::Warm, {b.hostAddress(site), b.hostAddress(warmth)});
    if (leaves && c.speculates()) c.guards.leaveIf(b.CreateIsNotNull(replaced));
  });
}

void loop(Context& c) {
  c.loops.open([&](const Global& global) { preloadGlobal(c, global); });
  if (c.request.warmth != nullptr) countWork(c, c.at.step().target, &c.at.site(), /*leaves=*/true);
}

void poll(Context& c) {
  Builder& b = c.b;
  const Address flag{b.hostAddress(c.program.runtime.interruptRequested), 0, alias::kPrivate};
  llvm::LoadInst* requested = b.load(b.getInt8Ty(), flag, nullptr);
  requested->setVolatile(true);
  b.when(b.CreateIsNotNull(requested), kAlmostNever,
         [&] { b.callEntry(Entry::Interrupt, c.at.siteAddress())->setDoesNotReturn(); });
}

void fastPath(Context& c) {
  using llvm::CmpInst;
  Cursor& at = c.at;
  // Outside its loops a script runs once, so there the shortest code is the best.
  const bool runsOnce =
      at.top->routine.prototype->name.empty() && !c.request.span && !c.loops.anyOpen();
  if (runsOnce && isPropertySite(siteKindOf(at.step()))) return slowPath(c);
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

  case Op::Print:
  case Op::Class:
  case Op::Inherit:
  case Op::Method: return slowPath(c);
  }
}

void gatherArrivals(Context& c, Activation& activation) {
  auto waiting = activation.arrivals.extract(activation.at);
  if (!waiting) return;
  if (c.flow.isReachable()) waiting.mapped().push_back(c.flow.leave());
  for (State& path : waiting.mapped()) activation.clearDeadSlots(path, activation.at);
  c.flow.merge(std::move(waiting.mapped()));
}

void takeParameters(Context& c, const Activation& root) {
  for (std::size_t at = 0; at < root.body.parameters.size(); ++at)
    if (const Slot slot = root.body.parameters[at]; slot != kNoSlot)
      c.flow.state.slots[slot] =
          Val::boxed(c.function->getArg(at < kCallerParameter ? at : at + 1));
  c.flow.define(c.function->getArg(0), Fact::ofClosure(&root.routine));
  c.flow.define(c.function->getArg(1), {types::kInstance}); // Only a method uses its receiver.
}

// Code that calls nothing cannot recurse, and the baseline frame under a span has been checked.
void checkStack(Context& c, llvm::BasicBlock* entry) {
  Builder& b = c.b;
  llvm::BasicBlock* start = entry->getNextNode();
  b.SetInsertPoint(entry);
  if (b.callsLox && !c.request.span) {
    Ir frame = b.CreateIntrinsic(llvm::Intrinsic::frameaddress, b.getPtrTy(), b.getInt32(0));
    Ir limit = b.load({b.linkage.stackLimit(b), 0, alias::kPrivate}, nullptr);
    b.when(b.CreateICmpULT(b.toWord(frame), limit), kAlmostNever, [&] {
      b.callEntry(Entry::StackOverflow, b.linkage.prototype(b, *c.request.routine))
          ->setDoesNotReturn();
    });
  }
  b.CreateBr(start);
}

} // namespace

void walk(Context& c, Activation& activation, StepIndex first, StepIndex last) {
  c.at.top = &activation;
  for (StepIndex& at = activation.at = first; at <= last; ++at) {
    c.loops.closeBefore(at);
    gatherArrivals(c, activation);
    if (!c.flow.isReachable()) continue;
    if (operationOf(activation.step().op) != nullptr) ++c.b.size;
    c.at.setShare(1);
    c.flow.trim();
    if (c.speculates() && !c.flow.state.checkpoint) c.checkpoints.take(activation, at);
    fastPath(c);
    if (activation.slowPaths.empty()) continue;
    c.at.finishPath();
    c.flow.merge(std::exchange(activation.slowPaths, {}));
    c.b.frequency = 0;
    slowPath(c);
  }
  // Only a span can end anywhere but at a return or a back edge.
  if (activation.parent == nullptr && last < activation.body.lastStep()) {
    gatherArrivals(c, activation);
    if (c.flow.isReachable()) c.checkpoints.leaveSpan(activation, last + 1);
  }
  c.loops.closeBefore(activation.body.lastStep() + 1);
  c.at.top = activation.parent;
}

void function(Context& c) {
  const Body& body = c.program.bodyOf(*c.request.routine);
  Activation root{
      .routine = *c.request.routine, .body = body, .profile = c.at.landmarks.profileOf(body)};
  const Span span = c.request.span.value_or(Span{0, body.lastStep()});
  root.at = span.first;
  const HeatSite& heat = c.request.span ? root.step().siteAs<HeatSite>() : *body.entry;
  root.weight = 1 / static_cast<double>(std::max<std::int64_t>(heat.count(), 1));

  llvm::BasicBlock* entry = c.b.GetInsertBlock();
  c.b.SetInsertPoint(c.b.newBlock("start"));
  c.at.top = &root;
  c.flow.state.slots.resize(body.slotCount());
  if (c.request.span)
    c.checkpoints.enterSpan(root, c.function->getArg(0));
  else
    takeParameters(c, root);
  if (!c.request.span || root.step().op == Op::Piece)
    countWork(c, span.last, &heat, /*leaves=*/false);
  // An exit to a Piece step would come straight back into this code.
  walk(c, root, c.request.span && root.step().op == Op::Piece ? span.first + 1 : span.first,
       span.last);
  checkStack(c, entry);
}

} // namespace lox::jit::lower
