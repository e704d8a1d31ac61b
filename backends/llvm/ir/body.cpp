// Reads a function's IR into a Body. Constants become operands. So do loads of variables, unless
// the variable changes before the value is used; and a result that is only stored goes straight to
// its variable.
#include "backends/llvm/ir/body.h"

#include "backends/llvm/ir/body_verifier.h"
#include "backends/llvm/ir/module.h"
#include "backends/llvm/ir/program.h"
#include "backends/llvm/ir/slots.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"
#include "runtime/verification.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/IR/CFG.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/InstIterator.h>
#include <llvm/IR/Instructions.h>

namespace lox::jit {
namespace {

using llvm::cast;
using llvm::dyn_cast;

// There are no more steps than instructions.
bool mayHaveMoreSteps(const llvm::Function& ir, std::size_t count) {
  return llvm::hasNItemsOrMore(llvm::instructions(ir), count + 1);
}

class BodyReader {
public:
  BodyReader(const Routine& routine, const IrModule& module, const llvm::Function& ir,
             Runtime& runtime)
      : routine_(routine), module_(module), ir_(ir), runtime_(runtime) {}

  std::unique_ptr<Body> read() {
    for (const llvm::Argument& argument : ir_.args())
      body_->parameters.push_back(homeOf(&argument));
    notePhiInputs();
    // Only back edges go up the function, so one pass in order finds what is reachable.
    llvm::DenseSet<const llvm::BasicBlock*> reachable{&ir_.getEntryBlock()};
    for (const llvm::BasicBlock& block : ir_) {
      if (!reachable.contains(&block)) continue;
      reachable.insert(llvm::succ_begin(&block), llvm::succ_end(&block));
      starts_[&block] = static_cast<StepIndex>(body_->steps.size());
      for (const llvm::Instruction& instruction : block) read(instruction);
    }
    linkBranches();
    assignSlots(*body_, values_.size());
    body_->entry = runtime_.arena.make<HeatSite>();
    body_->entry->function = routine_.prototype;
    return std::move(body_);
  }

private:
  struct Branch {
    StepIndex step;
    const llvm::BranchInst* ir;
  };

  void notePhiInputs() {
    for (const llvm::BasicBlock& block : ir_)
      for (const llvm::PHINode& phi : block.phis())
        for (unsigned at = 0; at < phi.getNumIncomingValues(); ++at)
          phiInputs_[phi.getIncomingBlock(at)].emplace_back(&phi, phi.getIncomingValue(at));
  }

  Slot numberOf(const llvm::Value* value) {
    return values_.try_emplace(value, static_cast<Slot>(values_.size())).first->second;
  }

  // Where a result goes: to the variable that is its one use, if that store comes next.
  Slot homeOf(const llvm::Value* value) {
    const auto* store =
        value->hasOneUse() ? dyn_cast<llvm::StoreInst>(value->user_back()) : nullptr;
    const auto* instruction = dyn_cast<llvm::Instruction>(value);
    if (store == nullptr || (instruction != nullptr && instruction->getNextNode() != store))
      return numberOf(value);
    absorbed_.insert(store);
    return numberOf(store->getPointerOperand());
  }

  Operand operandFor(const llvm::Value* value) {
    if (const auto* load = dyn_cast<llvm::LoadInst>(value);
        load != nullptr && !values_.contains(load))
      return {numberOf(load->getPointerOperand())};
    const std::optional<Literal> literal = module_.literalOf(value);
    if (!literal) return {numberOf(value)};
    return {kNoSlot, valueOf(*literal, *cast<llvm::CallInst>(value))};
  }

  Value valueOf(Literal literal, const llvm::CallInst& call) {
    switch (literal) {
    case Literal::Nil: return Value::nil();
    case Literal::Boolean: return Value::boolean(integer(call.getArgOperand(0)) != 0);
    case Literal::Number:
      return Value::number(
          cast<llvm::ConstantFP>(call.getArgOperand(0))->getValue().convertToDouble());
    case Literal::String: return intern(runtime_, module_.symbolOf(call.getArgOperand(0))->text);
    case Literal::Self: return Value::undefined();
    }
    __builtin_unreachable();
  }

  // Whether the variable surely still holds the loaded value at each use. Looks only a little way.
  static bool staysCurrent(const llvm::LoadInst& load) {
    constexpr int kLookAhead = 48;
    unsigned uses = load.getNumUses();
    const llvm::Instruction* next = load.getNextNode();
    for (int looked = 0; uses > 0 && next != nullptr && looked < kLookAhead;
         ++looked, next = next->getNextNode()) {
      uses -= llvm::count(next->operands(), &load);
      const auto* store = dyn_cast<llvm::StoreInst>(next);
      if (store != nullptr && store->getPointerOperand() == load.getPointerOperand()) break;
    }
    return uses == 0;
  }

  void read(const llvm::Instruction& instruction) {
    if (absorbed_.contains(&instruction)) return;
    const std::optional<Op> op = module_.opOf(&instruction);
    if (hasPieces_ && op != Op::Loop) addPieceIfDue(instruction);
    if (op) {
      const auto& call = cast<llvm::CallInst>(instruction);
      if (op != Op::Truthy && !feedsOnlyBranch(call)) add(stepFor(*op, call), homeOf(&call));
    } else if (const auto* load = dyn_cast<llvm::LoadInst>(&instruction)) {
      if (!staysCurrent(*load)) move(numberOf(load), {numberOf(load->getPointerOperand())});
    } else if (const auto* store = dyn_cast<llvm::StoreInst>(&instruction)) {
      move(numberOf(store->getPointerOperand()), operandFor(store->getValueOperand()));
    } else if (const auto* leave = dyn_cast<llvm::ReturnInst>(&instruction)) {
      add(withOperand(Op::Return, operandFor(leave->getReturnValue())));
    } else if (const auto* branch = dyn_cast<llvm::BranchInst>(&instruction)) {
      readBranch(*branch);
    }
  }

  // The start of a block is the better place, because paths gather there.
  void addPieceIfDue(const llvm::Instruction& next) {
    constexpr std::size_t kSpacing = 48;
    const bool startsBlock = next.getPrevNode() == nullptr;
    const std::size_t steps = body_->steps.size();
    if (steps > 0 && steps < lastPiece_ + (startsBlock ? kSpacing : 2 * kSpacing)) return;
    lastPiece_ = steps;
    Step piece{.op = Op::Piece};
    piece.site = siteFor(piece, lastPosition_);
    add(piece);
  }

  [[nodiscard]] bool feedsOnlyBranch(const llvm::Value& value) const {
    const std::optional<Op> op = module_.opOf(&value);
    if (!op || !givesTruth(*op) || !hasSite(*op) || !value.hasOneUse()) return false;
    const llvm::Instruction* next = cast<llvm::Instruction>(value).getNextNode();
    return value.user_back() == next && module_.opOf(next) == Op::Truthy;
  }

  void readBranch(const llvm::BranchInst& branch) {
    // A phi has a slot to itself, so it can be written on the way to either target.
    for (const auto& [phi, value] : phiInputs_.lookup(branch.getParent()))
      move(numberOf(phi), operandFor(value));
    branches_.push_back({static_cast<StepIndex>(body_->steps.size()), &branch});
    if (branch.isUnconditional()) return add({.op = Op::Jump});
    const auto* test = cast<llvm::CallInst>(branch.getCondition());
    if (feedsOnlyBranch(*test->getArgOperand(0)))
      test = cast<llvm::CallInst>(test->getArgOperand(0));
    add(stepFor(module_.opOf(test).value_or(Op::Truthy), *test, /*branches=*/true));
  }

  void linkBranches() {
    std::vector<Step>& steps = body_->steps;
    for (StepIndex at = 0; at < steps.size(); ++at)
      if (steps[at].op == Op::Loop) steps[at].target = at;
    for (const auto [at, ir] : branches_) {
      steps[at].target = starts_[ir->getSuccessor(0)];
      if (ir->isConditional()) steps[at].otherwise = starts_[ir->getSuccessor(1)];
      if (steps[at].target <= at) steps[steps[at].target].target = at;
    }
    // A loop whose body always leaves it is no loop.
    for (StepIndex at = 0; at < steps.size(); ++at)
      if (steps[at].op == Op::Loop && steps[at].target == at)
        steps[at] = {.op = Op::Jump, .target = at + 1};
  }

  Step stepFor(Op op, const llvm::CallInst& call, bool branches = false) {
    Step step{.op = op,
              .branches = branches,
              .firstOperand = static_cast<std::uint32_t>(body_->operands.size())};
    Position position;
    for (const llvm::Use& use : call.args()) {
      if (use->getType()->isPointerTy()) continue; // The site has it too.
      if (!llvm::isa<llvm::ConstantInt>(use)) {
        body_->operands.push_back(operandFor(use));
        ++step.operandCount;
      } else if (hasSite(step.op)) {
        const SiteDetails& site = module_.sites.at(&call);
        position = lastPosition_ = site.position;
        step.name = site.name;
        step.routine = site.routine;
      } else {
        step.index = integer(use);
      }
    }
    if (hasSite(step.op) || branches) step.site = siteFor(step, position);
    return step;
  }

  Site* siteFor(const Step& step, Position position) {
    const SiteKind kind = siteKindOf(step);
    Site* site =
        step.op == Op::Loop || step.op == Op::Piece
            ? runtime_.arena.make<HeatSite>()
            : makeSite(runtime_.arena.allocate(sizeOf(kind), alignof(Site)), kind, step.name);
    site->function = routine_.prototype;
    site->position = position;
    return site;
  }

  Step withOperand(Op op, Operand operand) {
    body_->operands.push_back(operand);
    return {.op = op,
            .firstOperand = static_cast<std::uint32_t>(body_->operands.size() - 1),
            .operandCount = 1};
  }

  void move(Slot to, Operand from) { add(withOperand(Op::Move, from), to); }

  void add(Step step, Slot result = kNoSlot) {
    step.result = result;
    body_->steps.push_back(step);
  }

  static std::uint32_t integer(const llvm::Value* value) {
    return static_cast<std::uint32_t>(cast<llvm::ConstantInt>(value)->getZExtValue());
  }

  const Routine& routine_;
  const IrModule& module_;
  const llvm::Function& ir_;
  Runtime& runtime_;
  std::unique_ptr<Body> body_ = std::make_unique<Body>();
  llvm::DenseMap<const llvm::Value*, Slot> values_;
  llvm::DenseSet<const llvm::Instruction*> absorbed_;
  llvm::DenseMap<const llvm::BasicBlock*, StepIndex> starts_;
  llvm::DenseMap<const llvm::BasicBlock*,
                 llvm::SmallVector<std::pair<const llvm::Value*, const llvm::Value*>, 1>>
      phiInputs_;
  std::vector<Branch> branches_;
  bool hasPieces_ = mayHaveMoreSteps(ir_, kMaxRegionSteps);
  std::size_t lastPiece_ = 0;
  Position lastPosition_;
};

} // namespace

std::size_t Body::widestCall() const {
  std::size_t most = 0;
  for (const Step& step : steps)
    if (isCall(step.op)) most = std::max<std::size_t>(most, step.operandCount);
  return most;
}

SiteKind siteKindOf(const Step& step) {
  if (step.branches) return SiteKind::Branch;
  if (isCall(step.op)) return SiteKind::Call;
  if (step.op == Op::List) return SiteKind::List;
  const OperationInfo* info = operationOf(step.op);
  if (info == nullptr || info->inputs.immediate != Immediate::Name ||
      info->effects.reads(Area::Globals))
    return SiteKind::Plain;
  return info->effects.writes(Area::Fields) ? SiteKind::Set : SiteKind::Get;
}

std::unique_ptr<Body> readBody(const Routine& routine, const IrModule& module,
                               const llvm::Function& ir, Runtime& runtime) {
  std::unique_ptr<Body> body = BodyReader(routine, module, ir, runtime).read();
  if (const auto fault = runtime.options.verify ? findFault(*body) : std::nullopt)
    failVerification(runtime, "the steps of " + routine.label, *fault);
  return body;
}

} // namespace lox::jit
