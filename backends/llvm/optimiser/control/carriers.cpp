#include "backends/llvm/optimiser/control/carriers.h"

namespace lox::jit {
namespace {

using Form = Val::Form;

// How far outside its range a Whole may be, by its own, and still be guessed to be inside: a little
// arithmetic on narrow numbers on entry, and a small step at a back edge.
constexpr std::int64_t kSlackOnEntry = std::int64_t{1} << 53;
constexpr std::int64_t kSlackOfStep = std::int64_t{1} << 16;

bool isNarrow(Range range) { return range.isWithin(ranges::kSignedNarrow); }

} // namespace

bool CarrierPhi::mayGuess(Feedback blames) const {
  return t_.request.isBold() && (blames & bit_) == 0;
}

Wholes::Demand CarrierPhi::demand() const {
  const char* why = "a loop's variable was not whole";
  if (!isNarrow(plan_.range) || !mayGuess(heat_.notNarrow))
    return {ranges::kExact, Else::Exit, why, {&heat_.notWhole, bit_}};
  return {plan_.countsUp && !plan_.range.mayBeNegative() ? ranges::kNarrow : ranges::kInt32,
          Else::Exit,
          why,
          {&heat_.notNarrow, bit_}};
}

// Guards that the Whole is in the plan's range, or else widens that.
void CarrierPhi::fit(Ir whole, std::int64_t slack) {
  const Range range = t_.flow.rangeOf(whole);
  Range& planned = plan_.range;
  if (range.mayBeNegative()) planned.low = -planned.high;
  if (range.isWithin(planned)) return;
  if (mayGuess(heat_.notNarrow) && range.isWithin(planned + Range::around(slack)) &&
      !llvm::isa<llvm::Constant>(whole))
    return t_.wholes.requireWithin(whole, planned.within(ranges::kInt32),
                                   "a loop's variable grew large", {&heat_.notNarrow, bit_});
  planned = planned.mayBeNegative() ? ranges::kExact : ranges::kNatural;
}

void CarrierPhi::choose(Val entering) {
  Flow& flow = t_.flow;
  const bool convertsToWhole = plan_.wantsWhole && mayGuess(heat_.notWhole);
  if ((plan_.guessesNumber || convertsToWhole) && !plan_.takesAnything &&
      flow.factOf(entering).mayBe(types::kNumber) && mayGuess(heat_.notNumber))
    t_.guards.requireNumber(entering, Else::Exit, {&heat_.notNumber, bit_});

  entering_ = flow.factOf(entering).types;
  const bool startsWhole =
      entering.isWhole() || (t_.request.inference != nullptr && flow.twinOf(entering) != nullptr);
  if (plan_.takesAnything)
    form_ = Form::Boxed;
  else if (entering_ != types::kNumber)
    form_ = entering.form == Form::Boolean ? Form::Boolean : Form::Boxed;
  else if (convertsToWhole && !llvm::isa<llvm::ConstantFP>(entering.ir))
    form_ = Form::Whole;
  else
    form_ = startsWhole && !plan_.takesDoubles ? Form::Whole : Form::Number;

  if (form_ == Form::Whole) {
    input_ = entering.isWhole() ? entering.ir : t_.wholes.require(entering, demand());
    fit(input_, convertsToWhole ? kSlackOnEntry : kSlackOfStep);
    range_ = plan_.range;
  } else {
    input_ = flow.convert(entering, form_);
  }
}

Val CarrierPhi::open(llvm::BasicBlock* header) {
  phi_ = llvm::PHINode::Create(input_->getType(), 2, "", header);
  feed();
  if (form_ == Form::Whole) return t_.flow.whole(phi_, range_);
  if (form_ == Form::Boxed && !plan_.takesAnything && entering_.isWithin(types::kString))
    return t_.flow.define(phi_, {types::kString});
  return {form_, phi_};
}

// Whether it is the phi plus or minus a whole constant.
bool CarrierPhi::countsBy(Val returning) const {
  const auto* sum = llvm::dyn_cast<llvm::BinaryOperator>(returning.ir);
  if (sum == nullptr ||
      (sum->getOpcode() != llvm::Instruction::FAdd && sum->getOpcode() != llvm::Instruction::FSub))
    return false;
  Ir from = sum->getOperand(0);
  Ir step = sum->getOperand(1);
  return (from == phi_ || Builder::unboxedFrom(from) == phi_) && llvm::isa<llvm::Constant>(step) &&
         t_.flow.twinOf(Val::number(step)) != nullptr;
}

void CarrierPhi::checkWhole(Val returning) {
  Ir whole = t_.flow.twinOf(returning);
  if (whole == nullptr && plan_.wantsWhole && mayGuess(heat_.notWhole) &&
      !llvm::isa<llvm::ConstantFP>(returning.ir))
    whole = t_.wholes.require(returning, demand());
  if (whole == nullptr) {
    plan_.takesDoubles = true;
    if (llvm::isa<llvm::ConstantFP>(returning.ir)) heat_.notWhole |= bit_;
    return;
  }
  fit(whole, kSlackOfStep);
  input_ = whole;
}

bool CarrierPhi::check(Val returning) {
  const CarrierPlan before = plan_;
  const bool couldGuessWhole = mayGuess(heat_.notWhole);
  input_ = llvm::PoisonValue::get(phi_->getType()); // If the pass is stale anyway.
  if (returning.isNone()) return false;

  const Fact fact = t_.flow.factOf(returning);
  const bool isNumber = fact.is(types::kNumber);
  const bool isString = !plan_.takesAnything && entering_.isWithin(types::kString);
  const bool couldBeNumber = !plan_.takesAnything && entering_.overlaps(types::kNumber) &&
                             (form_ != Form::Boxed || mayGuess(heat_.notNumber));
  if (couldBeNumber && form_ == Form::Boxed && (isNumber || t_.guards.wasTakenForNumber(phi_)))
    plan_.guessesNumber = true;
  const bool isWanted = couldBeNumber && couldGuessWhole &&
                        (t_.wholes.isInDemand(phi_) || (isNumber && countsBy(returning)));
  // A phi that is already whole at every edge has no need to know.
  if (isWanted && (form_ != Form::Whole || t_.flow.twinOf(returning) == nullptr))
    plan_.wantsWhole = true;

  const bool fits = form_ == Form::Boxed     ? !isString || fact.is(types::kString)
                    : form_ == Form::Boolean ? returning.form == Form::Boolean
                                             : isNumber;
  if (!fits)
    plan_.takesAnything = true;
  else if (form_ == Form::Whole)
    checkWhole(returning);
  else
    input_ = t_.flow.convert(returning, form_);
  return plan_ != before || couldGuessWhole != mayGuess(heat_.notWhole) ||
         llvm::isa<llvm::PoisonValue>(input_);
}

void CarrierPhi::feed() { phi_->addIncoming(input_, t_.b.GetInsertBlock()); }

} // namespace lox::jit
