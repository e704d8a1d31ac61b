#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/support/layout.h"

namespace lox::jit {
namespace {

// The family of every cell's value.
constexpr char kCells = 0;

Odds oddsOf(const BranchSite& site) {
  constexpr double kScale = 1000;
  const double share =
      (static_cast<double>(site.taken) + 1) / (static_cast<double>(site.reached) + 2);
  return {static_cast<std::uint32_t>(share * kScale) + 1,
          static_cast<std::uint32_t>((1 - share) * kScale) + 1};
}

} // namespace

Translation translate(const Request& request, llvm::Function* function, Linkage& linkage) {
  for (Findings findings;; function->deleteBody())
    if (auto translation = Translator(request, function, linkage, findings).run())
      return std::move(*translation);
}

Translator::Translator(const Request& request, llvm::Function* function, Linkage& linkage,
                       Findings& findings)
    : request_(request), program_(*request.program), function_(function), findings_(findings),
      b_(function, linkage), flow_(b_), checkpoints_(b_, flow_, request, result_),
      loops_(b_, flow_, findings.loopPlans) {}

std::optional<Translation> Translator::run() {
  Activation root{.routine = *request_.routine, .body = program_.bodyOf(*request_.routine)};
  root.at = request_.loop.value_or(0);
  const HeatSite& heat = request_.loop ? root.step().siteAs<HeatSite>() : *root.body.entry;
  root.weight = 1 / static_cast<double>(std::max<std::int64_t>(heat.count(), 1));

  llvm::BasicBlock* entry = b_.GetInsertBlock();
  b_.SetInsertPoint(b_.newBlock("start"));
  flow_.state.slots.resize(root.body.slotCount());
  request_.loop ? enterAtLoop(root) : enterFunction(root);
  walk(root, root.at,
       request_.loop ? root.step().target : static_cast<StepIndex>(root.body.steps.size() - 1));
  checkStack(entry);
  if (loops_.isStale()) return std::nullopt;
  result_.size = b_.size;
  return std::move(result_);
}

void Translator::enterFunction(Activation& root) {
  const std::size_t callerPlace = 2 + kRegisterArguments;
  for (std::size_t at = 0; at < root.body.parameters.size(); ++at) {
    const Val argument = Val::boxed(function_->getArg(at < callerPlace ? at : at + 1));
    if (const Slot slot = root.body.parameters[at]; slot != kNoSlot)
      flow_.state.slots[slot] = argument;
  }
  // Only a method uses its receiver, and that is always an instance.
  flow_.learn(Val::boxed(function_->getArg(1)), {Fact::Type::Object});
}

void Translator::enterAtLoop(Activation& root) {
  Ir frame = checkpoints_.baselineFrame = function_->getArg(0);
  for (Slot slot = 0; slot < root.body.slotCount(); ++slot)
    if (root.body.isLive(slot, root.at))
      flow_.state.slots[slot] = Val::boxed(b_.load(frame, frameOffsetOf(slot)));
  checkpoints_.slotsOnEntry = flow_.state.slots;
}

// Code that calls nothing cannot recurse, and the baseline frame under a loop has been checked.
void Translator::checkStack(llvm::BasicBlock* entry) {
  llvm::BasicBlock* start = entry->getNextNode();
  b_.SetInsertPoint(entry);
  if (calls_ && !request_.loop) {
    Ir frame =
        b_.toWord(b_.CreateIntrinsic(llvm::Intrinsic::frameaddress, b_.getPtrTy(), b_.getInt32(0)));
    b_.rarely(b_.CreateICmpULT(frame, b_.load(b_.linkage.stackLimit(b_), 0)), [&] {
      b_.callEntry(Entry::StackOverflow, b_.linkage.prototype(b_, *request_.routine),
                   b_.getVoidTy())
          ->setDoesNotReturn();
    });
  }
  b_.CreateBr(start);
}

void Translator::walk(Activation& activation, StepIndex first, StepIndex last) {
  top_ = &activation;
  for (StepIndex& at = activation.at = first; at <= last; ++at) {
    loops_.closeBefore(activation, at);
    if (auto waiting = activation.arrivals.extract(at)) {
      if (flow_.isReachable()) waiting.mapped().push_back(flow_.leave());
      for (State& path : waiting.mapped()) activation.clearDeadSlots(path, at);
      flow_.merge(std::move(waiting.mapped()));
    }
    if (!flow_.isReachable()) continue;
    if (activation.step().op < Op::Move) ++b_.size;
    if (speculates() && !flow_.state.checkpoint) checkpoints_.take(activation, at);
    fastPath();
    if (activation.slowPaths.empty()) continue;
    if (flow_.isReachable()) jump(at + 1);
    flow_.merge(std::exchange(activation.slowPaths, {}));
    slowPath();
  }
  loops_.closeBefore(activation, last + 1);
  top_ = activation.parent;
}

void Translator::fastPath() {
  // Outside its loops a script runs once, so there the shortest code is the best.
  const bool runsOnce =
      top_->routine.prototype->name.empty() && !request_.loop && !loops_.anyOpen();
  if (runsOnce && siteKindOf(step()) >= SiteKind::Get) return slowPath();
  switch (step().op) {
  case Op::Move: return result(operand(0));
  case Op::Jump: return jump(step().target);
  case Op::Return: return returnValue(operand(0));
  case Op::Loop: return loop();
  case Op::Poll: return poll();

  case Op::Add: return add();
  case Op::Negate:
  case Op::Subtract:
  case Op::Multiply:
  case Op::Divide:
  case Op::Remainder: return arithmetic();
  case Op::GetIndex:
  case Op::SetIndex: return index();

  case Op::GetGlobal: return getGlobal();
  case Op::DefineGlobal:
  case Op::SetGlobal: return setGlobal();
  case Op::Cell:
    return result(create(Fact::ofShape(shapeOf(Kind::Cell)), sizeof(Cell), operand(0)));
  case Op::GetCell: return result(loadWord(operand(0), layout::kCellValue, &kCells));
  case Op::SetCell: return storeWord(operand(0), layout::kCellValue, &kCells, operand(1));
  case Op::Closure: return makeClosure();
  case Op::Capture:
    return result(loadWord(
        operand(0), layout::kCaptures + step().index * std::int64_t{sizeof(Value)}, nullptr));

  case Op::GetProperty:
  case Op::SetProperty:
  case Op::Invoke: return property();
  case Op::GetSuper:
  case Op::InvokeSuper: return superMethod();
  case Op::Call: return callValue(operand(0), operandsFrom(1));

  case Op::Print:
  case Op::List:
  case Op::Class:
  case Op::Inherit:
  case Op::Method: return slowPath();
  default: { // Truthy, Not and the comparisons.
    Ir holds = condition();
    return step().branches ? branch(holds) : result(Val::boolean(holds));
  }
  }
}

void Translator::jump(StepIndex target) {
  if (target <= top_->at && (top_->parent != nullptr || target >= request_.loop.value_or(0)))
    return loops_.backEdge(*top_, target);
  const bool leavesLoop = top_->parent == nullptr && request_.loop &&
                          (target <= top_->at || target > top_->body.steps[*request_.loop].target);
  if (!leavesLoop) return top_->arrivals[target].push_back(flow_.leave());
  checkpoints_.take(*top_, target).expected = true;
  checkpoints_.exitNow(*top_, "the loop ended");
}

void Translator::branch(Ir condition) {
  const Step& test = step();
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return jump(known->isOne() ? test.target : test.otherwise);
  const auto& site = test.siteAs<BranchSite>();
  if (speculates() && site.reached == 0) return giveUp("code ran for the first time");

  // A loop that is still in its first run has never ended, and surely will.
  const auto endsLoop = [&](StepIndex target) {
    return top_->parent == nullptr && request_.loop &&
           target > top_->body.steps[*request_.loop].target;
  };
  const bool oneSided = site.taken == 0 || site.taken == site.reached;
  const auto [usual, other] = site.taken == 0 ? std::pair(test.otherwise, test.target)
                                              : std::pair(test.target, test.otherwise);
  if (speculates() && oneSided && !endsLoop(other)) {
    guard(site.taken == 0 ? b_.CreateNot(condition) : condition, "a branch went the other way");
    return jump(usual);
  }
  State otherwise = flow_.fork(condition, oddsOf(site));
  jump(test.target);
  flow_.enter(std::move(otherwise));
  jump(test.otherwise);
}

void Translator::returnValue(Val value) {
  if (Activation* caller = top_->parent) {
    flow_.state.slots.resize(top_->firstSlot);
    if (const Slot slot = caller->step().result; slot != kNoSlot)
      flow_.state.slots[caller->firstSlot + slot] = value;
    return caller->arrivals[caller->at + 1].push_back(flow_.leave());
  }
  Ir boxed = flow_.boxed(value);
  b_.CreateRet(request_.loop
                   ? b_.CreateInsertValue(llvm::Constant::getNullValue(b_.pairType()), boxed, 0)
                   : boxed);
  flow_.leave();
}

void Translator::loop() {
  auto& heat = step().siteAs<HeatSite>();
  Loops::Hooks hooks;
  hooks.preload = [this](const Global& global) {
    if (isDefined(global)) loadGlobal(global);
  };
  loops_.prepare(*top_, point(), hooks);
  if (speculates() && !heat.entryFailed) {
    // Past the Loop step, or the baseline could come straight back into this code.
    checkpoints_.take(*top_, top_->at + 1).blamed = &heat;
    hooks.check = [this](Val value, Fact fact) {
      if (fact.isNumber())
        requireNumber(value);
      else
        requireShape(value, fact.shape);
    };
  }
  llvm::BasicBlock* before = loops_.open(*top_, point(), hooks);
  if (top_->parent == nullptr && request_.loop == top_->at) checkpoints_.releaseSlots(before);
}

void Translator::poll() {
  Ir flag = b_.at(b_.hostAddress(program_.runtime.interruptRequested), 0);
  b_.rarely(b_.CreateIsNotNull(b_.CreateLoad(b_.getInt8Ty(), flag, /*isVolatile=*/true)), [&] {
    b_.callEntry(Entry::Interrupt, siteAddress(), b_.getVoidTy())->setDoesNotReturn();
  });
}

Val Translator::operand(std::size_t index) {
  const Operand& operand = top_->body.operandsOf(step())[index];
  return operand.isConstant() ? flow_.constant(operand.constant)
                              : flow_.state.slots[top_->firstSlot + operand.slot];
}

Translator::Vals Translator::operandsFrom(std::size_t first) {
  Vals values;
  for (std::size_t index = first; index < step().operandCount; ++index)
    values.push_back(operand(index));
  return values;
}

void Translator::result(Val value) {
  if (step().result != kNoSlot)
    flow_.state.slots[top_->firstSlot + step().result] = flow_.current(value);
}

Point Translator::point(const Routine* callee) {
  auto& points = findings_.points;
  return points.try_emplace({top_->point, top_->at, callee}, static_cast<Point>(points.size() + 1))
      .first->second;
}

Site& Translator::site() {
  Site& original = *step().site;
  if (top_->parent == nullptr) return original;
  Site*& copy = findings_.inlinedSites[point()];
  const SiteKind kind = siteKindOf(step());
  if (copy == nullptr) {
    copy =
        makeSite(program_.runtime.arena.allocate(sizeOf(kind), alignof(Site)), kind, step().name);
    *copy = {original.function, top_->caller, original.position};
  }
  if (kind >= SiteKind::Get && step().siteAs<PropertySite>().cache.megamorphic)
    static_cast<PropertySite*>(copy)->cache.share(program_.runtime);
  return *copy;
}

} // namespace lox::jit
