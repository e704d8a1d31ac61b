#include "backends/llvm/optimiser/control/checkpoints.h"

#include "backends/llvm/baseline/baseline.h"
#include "backends/llvm/x86_64/compiled_function.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

// Describes values for an Exit, and lists those that the code must leave in the buffer.
class Describer {
public:
  Describer(const Checkpoint& checkpoint, Exit& exit) : checkpoint_(checkpoint), exit_(exit) {}

  ExitValue describe(Val value) {
    using Form = ExitValue::Form;
    const auto bits = Builder::integerOf(value.ir);
    switch (value.form) {
    case Val::Form::Virtual: return {Form::Object, describeObject(value.object)};
    case Val::Form::Number:
      if (const auto* number = llvm::dyn_cast<llvm::ConstantFP>(value.ir))
        return constant(Value::number(number->getValue().convertToDouble()));
      return save(Form::Number, value.ir);
    case Val::Form::Whole:
      return bits ? constant(Value::number(static_cast<double>(*bits)))
                  : save(Form::Whole, value.ir);
    case Val::Form::Boolean:
      return bits ? constant(Value::boolean(*bits != 0)) : save(Form::Boolean, value.ir);
    case Val::Form::Boxed:
      return bits ? constant(Value::fromBits(static_cast<std::uint64_t>(*bits)))
                  : save(Form::Boxed, value.ir);
    case Val::Form::None: break;
    }
    return constant(Value::nil());
  }

  std::vector<Ir> saved;

private:
  static ExitValue constant(Value value) { return {ExitValue::Form::Constant, value.bits()}; }

  ExitValue save(ExitValue::Form form, Ir value) {
    const auto place = static_cast<std::size_t>(std::ranges::find(saved, value) - saved.begin());
    if (place == saved.size()) saved.push_back(value);
    return {form, place};
  }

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

void Checkpoints::take(const Activation& activation, StepIndex step) {
  State& state = flow_.state;
  activation.clearDeadSlots(state, step);
  Checkpoint& checkpoint = *(state.checkpoint = std::make_shared<Checkpoint>());
  for (const Activation* frame = &activation; frame != nullptr; frame = frame->parent)
    checkpoint.frames.insert(checkpoint.frames.begin(),
                             {&frame->routine, frame == &activation ? step : frame->at,
                              frame->caller, frame->firstSlot});
  checkpoint.slots = state.slots;
  checkpoint.objects = state.objects;
  checkpoint.takenIn = b_.GetInsertBlock();
  checkpoint.effectsBefore = b_.notes.effects.size();
}

llvm::BasicBlock* Checkpoints::exitTo(Checkpoint& checkpoint, Reason reason) {
  const llvm::IRBuilderBase::InsertPointGuard restore(b_);
  if (checkpoint.exit == nullptr) writeExit(checkpoint);
  if (reason.text.empty() && reason.blames.empty() && reason.isFailure) return checkpoint.exit;

  for (const auto& [known, stub] : checkpoint.stubs)
    if (result_.reasons[known] == reason) return stub;

  // Being volatile keeps LLVM from working out the number ahead of the guard.
  llvm::BasicBlock* stub = b_.newBlock("failed");
  b_.SetInsertPoint(stub);
  b_.store({b_.hostAddress(&request_.channel->reason), 0, alias::kPrivate},
           b_.getInt32(result_.reasons.size()))
      ->setVolatile(true);
  b_.CreateBr(checkpoint.exit);
  checkpoint.stubs.emplace_back(result_.reasons.size(), stub);
  result_.reasons.push_back(std::move(reason));
  return stub;
}

void Checkpoints::writeExit(Checkpoint& checkpoint) {
  b_.SetInsertPoint(checkpoint.exit = b_.newBlock("deoptimise"));
  Exit& exit = *result_.exits.emplace_back(std::make_unique<Exit>());
  Describer describer(checkpoint, exit);
  for (const auto& [routine, step, caller, firstSlot] : checkpoint.frames) {
    ExitFrame frame{routine, step, caller, {}};
    for (Slot slot = 0; slot < routine->body->slotCount(); ++slot) {
      const Val value = checkpoint.slots[firstSlot + slot];
      if (!value.isNone() && (caller != nullptr || !isInFrame(slot, value)))
        frame.slots.emplace_back(slot, describer.describe(value));
    }
    exit.frames.push_back(std::move(frame));
  }

  std::span<std::uint64_t>& buffer = request_.channel->buffer;
  if (buffer.size() < describer.saved.size())
    buffer = request_.program->runtime.arena.zeroed<std::uint64_t>(describer.saved.size() * 2);
  exit.buffer = buffer.data();
  exit.bufferSize = describer.saved.size();
  for (std::size_t place = 0; place < exit.bufferSize; ++place) {
    Ir value = describer.saved[place];
    // Being volatile keeps LLVM from packing these into vectors ahead of the guards.
    b_.store({b_.hostAddress(&buffer[place]), 0, alias::kPrivate},
             value->getType()->isIntegerTy(1) ? b_.widen(value) : value)
        ->setVolatile(request_.isFull);
  }
  jumpToDeoptimiser(&exit);
}

// All exits share one tail call. It must have the function's own type, and the caller stays put.
void Checkpoints::jumpToDeoptimiser(Exit* exit) {
  llvm::BasicBlock* from = b_.GetInsertBlock();
  if (anyExit_ == nullptr) {
    b_.SetInsertPoint(b_.newBlock("exit"));
    llvm::FunctionType* type = from->getParent()->getFunctionType();
    llvm::SmallVector<Ir> arguments;
    for (llvm::Type* each : type->params()) arguments.push_back(llvm::UndefValue::get(each));
    arguments[0] = anyExit_ = b_.CreatePHI(b_.getInt64Ty(), 1);
    if (!request_.span) arguments[kCallerParameter] = from->getParent()->getArg(kCallerParameter);
    Ir deoptimiser = b_.linkage.function(b_, "lox_deoptimise", request_.deoptimiser, type);
    llvm::CallInst* call = b_.call(type, deoptimiser, arguments, effects::kMayFail);
    call->setTailCallKind(llvm::CallInst::TCK_MustTail);
    b_.CreateRet(call);
  }
  anyExit_->addIncoming(b_.hostAddress(exit), from);
  llvm::BranchInst::Create(anyExit_->getParent(), from);
}

void Checkpoints::enterSpan(const Activation& root, Ir frame) {
  frame_ = frame;
  for (Slot slot = 0; slot < root.body.slotCount(); ++slot)
    if (root.body.isLive(slot, root.at))
      flow_.state.slots[slot] = Val::boxed(b_.load(placeInFrame(slot), nullptr));
  inFrame_ = flow_.state.slots;
}

void Checkpoints::releaseSlot(Slot slot) {
  if (!std::exchange(inFrame_[slot], {}).isNone()) b_.store(placeInFrame(slot), b_.word(0));
}

void Checkpoints::leaveSpan(const Activation& root, StepIndex step) {
  root.clearDeadSlots(flow_.state, step);
  for (Slot slot = 0; slot < root.body.slotCount(); ++slot)
    if (const Val value = flow_.state.slots[slot]; value.isVirtual()) flow_.boxed(value);
  for (Slot slot = 0; slot < root.body.slotCount(); ++slot)
    if (const Val value = flow_.state.slots[slot]; !value.isNone() && !isInFrame(slot, value))
      b_.store(placeInFrame(slot), flow_.boxed(value));
  b_.CreateRet(b_.CreateInsertValue(llvm::Constant::getNullValue(b_.pairType()),
                                    b_.hostAddress(request_.baseline->addressOf(step)), 1));
  flow_.leave();
}

Address Checkpoints::placeInFrame(Slot slot) const {
  return {frame_, frameOffsetOf(slot), alias::kPrivate};
}

bool Checkpoints::isInFrame(Slot slot, Val value) const {
  return frame_ != nullptr && value == inFrame_[slot];
}

} // namespace lox::jit
