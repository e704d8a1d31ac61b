#include "backends/llvm/optimiser/low_builder.h"

#include "backends/llvm/support/layout.h"
#include "backends/llvm/x86_64/calling_convention.h"

#include <llvm/IR/MDBuilder.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/PatternMatch.h>

namespace lox::jit {

llvm::FunctionType* compiledFunctionType(llvm::LLVMContext& context, std::size_t arity) {
  llvm::Type* word = llvm::Type::getInt64Ty(context);
  const std::vector<llvm::Type*> words(std::max(arity, kRegisterArguments) + 3, word);
  return llvm::FunctionType::get(word, words, false);
}

llvm::Function* makeCompiledFunction(llvm::Module& module, llvm::FunctionType* type,
                                     const llvm::Twine& name) {
  auto* function = llvm::Function::Create(type, llvm::Function::ExternalLinkage, name, module);
  // Stack traces need every frame, with its frame pointer.
  function->addFnAttr("frame-pointer", "all");
  function->addFnAttr("disable-tail-calls", "true");
  function->addFnAttr(llvm::Attribute::NoInline);
  function->addFnAttr(llvm::Attribute::NoUnwind);
  function->setDSOLocal(true);
  return function;
}

LowBuilder::LowBuilder(llvm::Function* function, Linkage& linkage)
    : IRBuilder(function->getContext()), linkage(linkage), function_(function) {
  SetInsertPoint(newBlock("entry"));
}

std::optional<Value> LowBuilder::constantOf(Ir word) {
  const auto* constant = llvm::dyn_cast_or_null<llvm::ConstantInt>(word);
  if (constant == nullptr) return std::nullopt;
  return Value::fromBits(constant->getZExtValue());
}

Ir LowBuilder::at(Ir base, std::int64_t offset) {
  if (const auto known = constantOf(base))
    return CreateIntToPtr(word(known->bits() + offset), getPtrTy());
  Ir pointer = CreateBitOrPointerCast(base, getPtrTy());
  return offset == 0 ? pointer : CreateConstGEP1_64(getInt8Ty(), pointer, offset);
}

Ir LowBuilder::itemAt(Ir array, Ir index) {
  return CreateGEP(getInt64Ty(), at(array, layout::kItems), index);
}

Ir LowBuilder::isShortString(Ir value) {
  Ir length = CreateLShr(value, Value::kTagShift);
  return CreateICmpULT(CreateSub(length, word(1)), word(Value::kMaxShortString));
}

Ir LowBuilder::isTruthy(Ir value) {
  return CreateICmpNE(CreateOr(value, Value::kFalse ^ Value::kNil), word(Value::kFalse));
}

Ir LowBuilder::unbox(Ir value) {
  using namespace llvm::PatternMatch;
  if (Ir number = nullptr;
      match(value, m_Add(m_BitCast(m_Value(number)), m_SpecificInt(Value::kNumberOffset))))
    return number;
  return CreateBitCast(CreateAdd(value, word(-Value::kNumberOffset)), getDoubleTy());
}

Ir LowBuilder::boxNumber(Ir number) {
  using namespace llvm::PatternMatch;
  if (Ir value = nullptr;
      match(number, m_BitCast(m_Add(m_Value(value), m_SpecificInt(-Value::kNumberOffset)))))
    return value;
  return CreateAdd(CreateBitCast(number, getInt64Ty()), word(Value::kNumberOffset));
}

std::pair<Ir, Ir> LowBuilder::toInteger(Ir number) {
  // A number out of range converts to poison. Frozen, that is some integer, which fails the test.
  Ir integer = CreateFPToSI(number, getInt64Ty());
  if (!llvm::isa<llvm::ConstantInt>(integer)) integer = CreateFreeze(integer);
  return {integer, CreateFCmpOEQ(fromInteger(integer), number)};
}

llvm::BasicBlock* LowBuilder::newBlock(const llvm::Twine& name) {
  return llvm::BasicBlock::Create(getContext(), name, function_);
}

void LowBuilder::branch(Ir condition, llvm::BasicBlock* yes, llvm::BasicBlock* no, Odds odds) {
  ++size;
  CreateCondBr(condition, yes, no,
               llvm::MDBuilder(getContext()).createBranchWeights(odds.yes, odds.no));
}

Ir LowBuilder::choose(Ir condition, Odds odds, llvm::function_ref<Ir()> then,
                      llvm::function_ref<Ir()> otherwise) {
  if (const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition))
    return known->isOne() ? then() : otherwise();
  llvm::BasicBlock* yes = newBlock();
  llvm::BasicBlock* no = newBlock();
  branch(condition, yes, no, odds);
  SetInsertPoint(yes);
  Ir ifYes = then();
  yes = GetInsertBlock();
  SetInsertPoint(no);
  Ir ifNo = otherwise();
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

void LowBuilder::rarely(Ir condition, llvm::function_ref<void()> then) {
  llvm::BasicBlock* rare = newBlock("rare");
  llvm::BasicBlock* done = newBlock();
  branch(condition, rare, done, kAlmostNever);
  SetInsertPoint(rare);
  then();
  CreateBr(done);
  SetInsertPoint(done);
}

llvm::CallInst* LowBuilder::callEntry(Entry entry, llvm::ArrayRef<Ir> arguments,
                                      llvm::Type* result) {
  llvm::SmallVector<Ir> words;
  for (Ir argument : arguments) words.push_back(CreateBitOrPointerCast(argument, getInt64Ty()));
  const llvm::SmallVector<llvm::Type*> types(words.size(), getInt64Ty());
  auto* type = llvm::FunctionType::get(result != nullptr ? result : getInt64Ty(), types, false);
  llvm::CallInst* call =
      CreateCall(type, linkage.function(*this, nameOf(entry), codeOf(entry), type), words);
  if (entry == Entry::Refill || entry == Entry::Remember) {
    call->setCallingConv(llvm::CallingConv::PreserveMost);
    if (auto* declaration = call->getCalledFunction())
      declaration->setCallingConv(call->getCallingConv());
  }
  return call;
}

Ir LowBuilder::callMaths(const char* name, const void* code, llvm::ArrayRef<Ir> numbers) {
  const llvm::SmallVector<llvm::Type*> types(numbers.size(), getDoubleTy());
  auto* type = llvm::FunctionType::get(getDoubleTy(), types, false);
  llvm::CallInst* call = CreateCall(type, linkage.function(*this, name, code, type), numbers);
  call->setDoesNotAccessMemory();
  call->addFnAttr(llvm::Attribute::WillReturn);
  call->addFnAttr(llvm::Attribute::NoBuiltin); // LLVM's rewrites of these can round differently.
  return call;
}

// Such calls share one array, and each fills all of it, so that the collector finds nothing stale.
// They alone have five arguments, which is how a frame map knows when the array is in use.
Ir LowBuilder::callWithValues(Entry entry, Ir site, llvm::ArrayRef<Ir> values, Ir last,
                              llvm::Type* result) {
  if (array_ == nullptr) {
    llvm::BasicBlock& first = function_->getEntryBlock();
    array_ = IRBuilder<>(&first, first.begin()).CreateAlloca(getInt64Ty(), word(0), "values");
  }
  const auto fill = [&](std::size_t index, Ir value) {
    store(array_, static_cast<std::int64_t>(index * sizeof(Value)), value);
  };
  std::size_t size = constantOf(array_->getArraySize())->bits();
  for (; size < values.size(); ++size) {
    const InsertPointGuard restore(*this);
    for (llvm::CallInst* earlier : arrayUsers_) {
      SetInsertPoint(earlier);
      fill(size, word(0));
    }
  }
  array_->setOperand(0, word(size));
  for (std::size_t index = 0; index < size; ++index)
    fill(index, index < values.size() ? values[index] : word(0));
  return arrayUsers_.emplace_back(callEntry(entry, {site, array_, last, word(0), word(0)}, result));
}

Ir LowBuilder::allocate(std::size_t bytes, Ir site) {
  const std::size_t sizeClass = sizeClassOf(bytes);
  return allocateCell(word(sizeClass), word(cellBytesOf(sizeClass)), site);
}

Ir LowBuilder::allocateCell(Ir sizeClass, Ir cellBytes, Ir site) {
  Ir run = CreateAdd(toWord(linkage.freeRuns(*this)), CreateMul(sizeClass, word(sizeof(FreeRun))));
  Ir cursor = load(run, offsetof(FreeRun, cursor));
  return choose(
      CreateICmpNE(cursor, load(run, offsetof(FreeRun, limit))), kAlmostAlways,
      [&] {
        store(run, offsetof(FreeRun, cursor), CreateAdd(cursor, cellBytes));
        return cursor;
      },
      [&]() -> Ir { return callEntry(Entry::Refill, {site, sizeClass}); });
}

void LowBuilder::barrier(Ir object, Ir stored, Ir site) {
  // An old object may take any number of numbers, so neither test is rare by itself.
  llvm::BasicBlock* old = newBlock("barrier");
  llvm::BasicBlock* done = newBlock();
  branch(CreateIsNull(load32(object, layout::kScanned)), done, old, {4, 1});
  SetInsertPoint(old);
  rarely(isObject(stored), [&] { callEntry(Entry::Remember, {site, object}, getVoidTy()); });
  CreateBr(done);
  SetInsertPoint(done);
}

} // namespace lox::jit
