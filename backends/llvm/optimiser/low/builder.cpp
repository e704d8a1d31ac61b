#include "backends/llvm/optimiser/low/builder.h"

#include "backends/llvm/support/layout.h"
#include "runtime/heap/heap.h"

#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/PatternMatch.h>

namespace lox::jit {

Builder::Builder(llvm::Function* function, Linkage& linkage)
    : IRBuilder(function->getContext()), linkage(linkage), function_(function) {
  SetInsertPoint(newBlock("entry"));
}

std::optional<Value> Builder::constantOf(Ir word) {
  const auto* constant = llvm::dyn_cast_or_null<llvm::ConstantInt>(word);
  if (constant == nullptr) return std::nullopt;
  return Value::fromBits(constant->getZExtValue());
}

std::optional<std::int64_t> Builder::integerOf(Ir word) {
  const auto* constant = llvm::dyn_cast_or_null<llvm::ConstantInt>(word);
  if (constant == nullptr) return std::nullopt;
  return constant->getSExtValue();
}

Ir Builder::isShortString(Ir value) {
  return CreateICmpULT(CreateSub(shortLength(value), word(1)), word(Value::kMaxShortString));
}

Ir Builder::isTruthy(Ir value) {
  return CreateICmpNE(CreateOr(value, Value::kFalse ^ Value::kNil), word(Value::kFalse));
}

Ir Builder::unbox(Ir value) {
  using namespace llvm::PatternMatch;
  if (Ir number = nullptr;
      match(value, m_Add(m_BitCast(m_Value(number)), m_SpecificInt(Value::kNumberOffset))))
    return number;
  return CreateBitCast(CreateAdd(value, word(-Value::kNumberOffset)), getDoubleTy());
}

Ir Builder::unboxedFrom(Ir number) {
  using namespace llvm::PatternMatch;
  Ir value = nullptr;
  return match(number, m_BitCast(m_Add(m_Value(value), m_SpecificInt(-Value::kNumberOffset))))
             ? value
             : nullptr;
}

Ir Builder::boxNumber(Ir number) {
  if (Ir value = unboxedFrom(number)) return value;
  return CreateAdd(CreateBitCast(number, getInt64Ty()), word(Value::kNumberOffset));
}

Ir Builder::truncate(Ir number) {
  Ir integer = CreateFPToSI(number, getInt64Ty());
  if (llvm::isa<llvm::PoisonValue>(integer)) return word(0);
  return llvm::isa<llvm::ConstantInt>(integer) ? integer : CreateFreeze(integer);
}

Ir Builder::sameBits(Ir left, Ir right) {
  return CreateICmpEQ(CreateBitCast(left, getInt64Ty()), CreateBitCast(right, getInt64Ty()));
}

Ir Builder::pointer(Ir base, std::int64_t offset) {
  if (const auto known = constantOf(base))
    return CreateIntToPtr(word(known->bits() + offset), getPtrTy());
  Ir start = CreateBitOrPointerCast(base, getPtrTy());
  return offset == 0 ? start : CreateConstGEP1_64(getInt8Ty(), start, offset);
}

llvm::LoadInst* Builder::load(llvm::Type* type, Address address, Proof proof) {
  llvm::LoadInst* load = CreateLoad(type, pointer(address.base, address.offset));
  describe(load, address.alias);
  notes.loads[load] = {address.alias, proof, frequency};
  return load;
}

llvm::StoreInst* Builder::store(Address address, Ir value) {
  llvm::StoreInst* store = CreateStore(value, pointer(address.base, address.offset));
  describe(store, address.alias);
  note(store, {address.alias, {}});
  return store;
}

// A word can pass from one shape's class to another's, or from one kind of list's to the other's,
// which LLVM has no way to express. So it hears of single globals and fields only.
void Builder::describe(llvm::Instruction* access, Alias alias) {
  if (alias == alias::kFresh) return;
  if (alias.kind != Alias::Kind::Global && alias.kind != Alias::Kind::Field) alias.which = 0;
  llvm::MDNode*& tag = tags_[alias];
  if (tag == nullptr) {
    llvm::MDBuilder nodes(getContext());
    llvm::MDNode* type =
        nodes.createTBAAScalarTypeNode(std::to_string(tags_.size()), nodes.createTBAARoot("lox"));
    tag = nodes.createTBAAStructTagNode(type, type, 0);
  }
  access->setMetadata(llvm::LLVMContext::MD_tbaa, tag);
}

void Builder::note(llvm::Instruction* instruction, const Write& write) {
  notes.effects.try_emplace(instruction, Notes::Effect{write, notes.effects.size()});
  callsLox |= write.effects.callsLox;
  if (observer != nullptr) observer->wrote(write);
}

llvm::BasicBlock* Builder::newBlock(const llvm::Twine& name) {
  return llvm::BasicBlock::Create(getContext(), name, function_);
}

llvm::BranchInst* Builder::branch(Ir condition, llvm::BasicBlock* yes, llvm::BasicBlock* no,
                                  Odds odds) {
  ++size;
  return CreateCondBr(condition, yes, no,
                      llvm::MDBuilder(getContext()).createBranchWeights(odds.yes, odds.no));
}

Ir Builder::inArm(llvm::BasicBlock* block, llvm::function_ref<Ir()> write) {
  SetInsertPoint(block);
  const double outside = std::exchange(frequency, 0);
  ++arms_;
  Ir result = write();
  --arms_;
  frequency = outside;
  return result;
}

Ir Builder::choose(Ir condition, Odds odds, llvm::function_ref<Ir()> then,
                   llvm::function_ref<Ir()> otherwise) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return known->isOne() ? then() : otherwise();
  llvm::BasicBlock* yes = newBlock();
  llvm::BasicBlock* no = newBlock();
  branch(condition, yes, no, odds);
  Ir ifYes = inArm(yes, then);
  yes = GetInsertBlock();
  Ir ifNo = inArm(no, otherwise);
  no = GetInsertBlock();

  llvm::BasicBlock* done = newBlock();
  llvm::BranchInst::Create(done, yes);
  llvm::BranchInst::Create(done, no);
  SetInsertPoint(done);
  llvm::PHINode* result = CreatePHI(ifYes->getType(), 2);
  result->addIncoming(ifYes, yes);
  result->addIncoming(ifNo, no);
  return result;
}

Ir Builder::both(Ir first, Odds odds, llvm::function_ref<Ir()> second) {
  return choose(first, odds, second, [&]() -> Ir { return getFalse(); });
}

void Builder::when(Ir condition, Odds odds, llvm::function_ref<void()> then) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition)) {
    if (known->isOne()) then();
    return;
  }
  llvm::BasicBlock* yes = newBlock();
  llvm::BasicBlock* done = newBlock();
  branch(condition, yes, done, odds);
  inArm(yes, [&]() -> Ir {
    then();
    return nullptr;
  });
  CreateBr(done);
  SetInsertPoint(done);
}

llvm::CallInst* Builder::call(llvm::FunctionType* type, Ir code, llvm::ArrayRef<Ir> arguments,
                              Effects effects) {
  llvm::CallInst* call = CreateCall(type, code, arguments);
  note(call, {std::nullopt, effects});
  return call;
}

llvm::CallInst* Builder::callEntry(Entry entry, llvm::ArrayRef<Ir> arguments, Effects besides) {
  llvm::SmallVector<Ir> words;
  for (Ir argument : arguments) words.push_back(CreateBitOrPointerCast(argument, getInt64Ty()));
  const llvm::SmallVector<llvm::Type*> types(words.size(), getInt64Ty());
  const std::array<llvm::Type*, 3> results{getVoidTy(), getInt64Ty(), pairType()};
  auto* type = llvm::FunctionType::get(results.at(resultWordsOf(entry)), types, false);
  llvm::CallInst* made = call(type, linkage.function(*this, nameOf(entry), codeOf(entry), type),
                              words, effectsOf(entry) | besides);
  if (keepsRegisters(entry)) {
    made->setCallingConv(llvm::CallingConv::PreserveMost);
    if (auto* declaration = made->getCalledFunction())
      declaration->setCallingConv(made->getCallingConv());
  }
  return made;
}

Ir Builder::callWithValues(Entry entry, Ir site, llvm::ArrayRef<Ir> values, Ir last,
                           Effects besides) {
  if (array_ == nullptr) {
    llvm::BasicBlock& first = function_->getEntryBlock();
    array_ = IRBuilder<>(&first, first.begin()).CreateAlloca(getInt64Ty(), word(0), "values");
  }
  const auto room = static_cast<std::size_t>(integerOf(array_->getArraySize()).value_or(0));
  array_->setOperand(0, word(std::max(room, values.size())));
  const auto place = [&](std::size_t index) {
    return Address{array_, static_cast<std::int64_t>(index * sizeof(Value)), alias::kPrivate};
  };
  for (std::size_t index = 0; index < values.size(); ++index) store(place(index), values[index]);
  Ir result = callEntry(entry, {site, array_, last}, besides);
  // A frame map counts as live what the function will read, and the callee needs these throughout.
  for (std::size_t index = 0; index < values.size(); ++index)
    load(getInt64Ty(), place(index), here())->setVolatile(true);
  return result;
}

llvm::FunctionType* Builder::mathsType(std::size_t arity) {
  const llvm::SmallVector<llvm::Type*> types(arity, getDoubleTy());
  return llvm::FunctionType::get(getDoubleTy(), types, false);
}

Ir Builder::callMaths(Ir code, llvm::ArrayRef<Ir> numbers) {
  llvm::CallInst* made = call(mathsType(numbers.size()), code, numbers, effects::kPure);
  made->setDoesNotAccessMemory();
  made->setDoesNotThrow();
  made->addFnAttr(llvm::Attribute::WillReturn);
  return made;
}

Ir Builder::allocate(std::size_t bytes, Ir site) {
  const std::size_t sizeClass = sizeClassOf(bytes);
  return allocateCell(word(sizeClass), word(cellBytesOf(sizeClass)), site);
}

Ir Builder::allocateCell(Ir sizeClass, Ir cellBytes, Ir site) {
  Ir run = CreateAdd(toWord(linkage.freeRuns(*this)), CreateMul(sizeClass, word(sizeof(FreeRun))));
  const Address cursorAt{run, offsetof(FreeRun, cursor), alias::kPrivate};
  Ir cursor = load(cursorAt, nullptr);
  Ir limit = load({run, offsetof(FreeRun, limit), alias::kPrivate}, nullptr);
  return choose(
      CreateICmpNE(cursor, limit), kAlmostAlways,
      [&] {
        store(cursorAt, CreateAdd(cursor, cellBytes));
        return cursor;
      },
      [&]() -> Ir { return callEntry(Entry::Refill, {site, sizeClass}); });
}

// An old object may take any number of numbers, so neither test is rare by itself.
void Builder::barrier(Ir object, Ir stored, Ir site) {
  Ir scanned = load8({object, layout::kScanned, alias::kPrivate}, here());
  when(CreateIsNotNull(scanned), {1, 4}, [&] {
    when(isObject(stored), kAlmostNever, [&] { callEntry(Entry::Remember, {site, object}); });
  });
}

} // namespace lox::jit
