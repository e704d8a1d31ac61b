#include "backends/llvm/optimiser/checkpoints.h"

#include "backends/llvm/baseline/baseline.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

// Describes values for an Exit, and lists those that the code must leave in the buffer.
class Describer {
public:
  Describer(const Checkpoint& checkpoint, Exit& exit) : checkpoint_(checkpoint), exit_(exit) {}

  ExitValue describe(Val value) {
    using Form = ExitValue::Form;
    if (value.isVirtual()) return {Form::Object, describeObject(value.object)};
    if (const auto* number = llvm::dyn_cast<llvm::ConstantFP>(value.ir))
      return {Form::Constant, Value::number(number->getValue().convertToDouble()).bits()};
    const bool isBoolean = value.form == Val::Form::Boolean;
    if (const auto known = LowBuilder::constantOf(value.ir))
      return {Form::Constant, known->bits() + (isBoolean ? Value::kFalse : 0)};
    const auto place = static_cast<std::size_t>(std::ranges::find(saved, value.ir) - saved.begin());
    if (place == saved.size()) saved.push_back(value.ir);
    return {isBoolean                         ? Form::Boolean
            : value.form == Val::Form::Number ? Form::Number
                                              : Form::Boxed,
            place};
  }

  std::vector<Ir> saved;

private:
  std::size_t describeObject(std::uint32_t id) {
    if (const auto found = places_.find(id); found != places_.end()) return found->second;
    const VirtualObject& object = checkpoint_.objects.at(id);
    for (const Val word : object.words)
      if (word.isVirtual() && word.object != id) describeObject(word.object);
    const std::size_t place = places_[id] = exit_.objects.size();
    ExitObject described{object.fact.shape, object.bytes, object.site, {}};
    for (const Val word : object.words) described.words.push_back(describe(word));
    exit_.objects.push_back(std::move(described));
    return place;
  }

  const Checkpoint& checkpoint_;
  Exit& exit_;
  std::map<std::uint32_t, std::size_t> places_;
};

} // namespace

Checkpoint& Checkpoints::take(const Activation& activation, StepIndex step) {
  State& state = flow_.state;
  activation.clearDeadSlots(state, step);
  Checkpoint& checkpoint = *(state.checkpoint = std::make_shared<Checkpoint>());
  for (const Activation* frame = &activation; frame != nullptr; frame = frame->parent)
    checkpoint.frames.insert(checkpoint.frames.begin(),
                             {&frame->routine, frame == &activation ? step : frame->at,
                              frame->caller, frame->firstSlot});
  checkpoint.slots = state.slots;
  checkpoint.objects = state.objects;
  return checkpoint;
}

void Checkpoints::guard(Ir condition, const Activation& activation, const char* reason) {
  llvm::BasicBlock* failed = target(activation, reason);
  llvm::BasicBlock* passed = b_.newBlock();
  b_.branch(condition, passed, failed, kAlmostAlways);
  b_.SetInsertPoint(passed);
}

void Checkpoints::exitNow(const Activation& activation, const char* reason) {
  b_.CreateBr(target(activation, reason));
  flow_.leave();
}

void Checkpoints::releaseSlots(llvm::BasicBlock* block) {
  const llvm::IRBuilderBase::InsertPointGuard restore(b_);
  b_.SetInsertPoint(block->getTerminator());
  for (Slot slot = 0; slot < slotsOnEntry.size(); ++slot) {
    const Val now = flow_.state.slots[slot];
    if (slotsOnEntry[slot].isNone() || now == slotsOnEntry[slot] || now.form != Val::Form::Boxed)
      continue;
    b_.store(baselineFrame, frameOffsetOf(slot), b_.word(0));
    slotsOnEntry[slot] = {};
  }
}

llvm::BasicBlock* Checkpoints::target(const Activation& activation, const char* reason) {
  Checkpoint& checkpoint = *flow_.state.checkpoint;
  if (checkpoint.block == nullptr) writeExit(checkpoint);
  if (request_.explains) {
    std::vector<std::string>& reasons = checkpoint.exit->reasons;
    checkpoint.reason->addIncoming(b_.word(reasons.size()), b_.GetInsertBlock());
    const Site* site = activation.step().site;
    const bool hasLine = site != nullptr && site->position.line != 0;
    reasons.push_back(reason + (" in " + activation.routine.label) +
                      (hasLine ? " at line " + std::to_string(site->position.line) : ""));
  }
  return checkpoint.block;
}

void Checkpoints::writeExit(Checkpoint& checkpoint) {
  const llvm::IRBuilderBase::InsertPointGuard restore(b_);
  b_.SetInsertPoint(checkpoint.block = b_.newBlock(checkpoint.expected ? "leave" : "deoptimise"));
  if (request_.explains) checkpoint.reason = b_.CreatePHI(b_.getInt64Ty(), 1, "reason");

  Exit& exit = *(checkpoint.exit = result_.exits.emplace_back(std::make_unique<Exit>()).get());
  exit.expected = checkpoint.expected;
  exit.blamed = checkpoint.blamed;
  Describer describer(checkpoint, exit);
  for (const auto& [routine, step, caller, firstSlot] : checkpoint.frames) {
    ExitFrame frame{routine, step, caller, {}};
    for (Slot slot = 0; slot < routine->body->slotCount(); ++slot) {
      const Val value = checkpoint.slots[firstSlot + slot];
      const bool stillInFrame =
          caller == nullptr && baselineFrame != nullptr && value == slotsOnEntry[slot];
      if (!value.isNone() && !stillInFrame)
        frame.slots.emplace_back(slot, describer.describe(value));
    }
    exit.frames.push_back(std::move(frame));
  }

  std::span<std::uint64_t>& buffer = *request_.exitBuffer;
  if (buffer.size() < describer.saved.size())
    buffer = request_.program->runtime.arena.zeroed<std::uint64_t>(describer.saved.size() * 2);
  exit.buffer = buffer.data();
  exit.bufferSize = describer.saved.size();
  for (std::size_t place = 0; place < exit.bufferSize; ++place) {
    Ir value = describer.saved[place];
    b_.store(b_.hostAddress(&buffer[place]), 0,
             value->getType()->isIntegerTy(1) ? b_.CreateZExt(value, b_.getInt64Ty()) : value);
  }
  jumpToDeoptimiser(&exit, request_.explains ? checkpoint.reason : b_.word(0));
}

// All exits share one call and one return.
void Checkpoints::jumpToDeoptimiser(Exit* exit, Ir reason) {
  llvm::BasicBlock* from = b_.GetInsertBlock();
  if (anyExit_ == nullptr) {
    b_.SetInsertPoint(b_.newBlock("exit"));
    llvm::Type* word = b_.getInt64Ty();
    anyExit_ = b_.CreatePHI(word, 1);
    anyReason_ = b_.CreatePHI(word, 1);
    auto* type =
        llvm::FunctionType::get(from->getParent()->getReturnType(), {word, word, word}, false);
    Ir deoptimiser = b_.linkage.function(b_, "lox_deoptimise", request_.deoptimiser, type);
    b_.CreateRet(b_.CreateCall(
        type, deoptimiser,
        {anyExit_, anyReason_, baselineFrame != nullptr ? baselineFrame : b_.word(0)}));
  }
  anyExit_->addIncoming(b_.hostAddress(exit), from);
  anyReason_->addIncoming(reason, from);
  llvm::BranchInst::Create(anyExit_->getParent(), from);
}

} // namespace lox::jit
