// Builds low-level IR: loads, stores and bit tests on words, and calls of the runtime.
//
// It is the only way to write an instruction that touches memory, and it reports each write to its
// observer. So no operation can have an effect that the optimiser does not hear of.
#pragma once

#include "backends/llvm/optimiser/low/linkage.h"
#include "backends/llvm/optimiser/low/notes.h"

#include <llvm/IR/IRBuilder.h>

#include <map>
#include <optional>

namespace lox::jit {

// How often a condition holds, against how often it does not.
struct Odds {
  std::uint32_t yes = 1;
  std::uint32_t no = 1;
};
inline constexpr Odds kUsually{64, 1};
inline constexpr Odds kSeldom{1, 64};
inline constexpr Odds kAlmostAlways{1U << 20, 1};
inline constexpr Odds kAlmostNever{1, 1U << 20};

// `base` is a pointer, or a word that holds one.
struct Address {
  Ir base;
  std::int64_t offset;
  Alias alias;
};

class WriteObserver {
public:
  virtual void wrote(const Write& write) = 0;

protected:
  ~WriteObserver() = default;
};

class Builder : public llvm::IRBuilder<> {
public:
  Builder(llvm::Function* function, Linkage& linkage);

  // Words.
  Ir word(std::uint64_t bits) { return getInt64(bits); }
  Ir integer(std::int64_t number) { return getInt64(static_cast<std::uint64_t>(number)); }
  Ir number(double number) { return llvm::ConstantFP::get(getDoubleTy(), number); }
  Ir toWord(Ir pointer) { return CreatePtrToInt(pointer, getInt64Ty()); }
  Ir widen(Ir narrow) { return CreateZExt(narrow, getInt64Ty()); }
  Ir hostAddress(const void* pointer) { return word(addressOf(pointer)); }
  static std::optional<Value> constantOf(Ir word);
  static std::optional<std::int64_t> integerOf(Ir word);

  // Values.
  Ir isNumber(Ir value) { return CreateICmpUGE(value, word(Value::kNumberOffset)); }
  Ir isObject(Ir value) { return CreateIsNull(CreateAnd(value, Value::kNotObjectMask)); }
  Ir isShortString(Ir value);
  Ir isTruthy(Ir value);
  Ir isShape(Ir shape, ShapeId expected) { return CreateICmpEQ(shape, getInt32(expected)); }
  Ir isStringShape(Ir shape) { return CreateICmpULE(shape, getInt32(kLastStringShape)); }
  Ir shortLength(Ir value) { return CreateLShr(value, Value::kTagShift); }
  Ir unbox(Ir value);               // NaN unless it is a number.
  static Ir unboxedFrom(Ir number); // The operand of that, or null.
  Ir boxNumber(Ir number);
  Ir boxBoolean(Ir truth) { return CreateOr(widen(truth), Value::kFalse); }
  Ir truncate(Ir number); // Some integer, if the number is out of range.
  Ir fromInteger(Ir integer) { return CreateSIToFP(integer, getDoubleTy()); }
  Ir sameBits(Ir left, Ir right);

  // Memory.
  Ir pointer(Ir base, std::int64_t offset = 0);
  Ir itemAt(Ir items, Ir index) { return CreateInBoundsGEP(getInt64Ty(), pointer(items), index); }
  llvm::LoadInst* load(llvm::Type* type, Address address, Proof proof);
  Ir load(Address address, Proof proof) { return load(getInt64Ty(), address, proof); }
  Ir load32(Address address, Proof proof) { return load(getInt32Ty(), address, proof); }
  Ir load8(Address address, Proof proof) { return load(getInt8Ty(), address, proof); }
  llvm::StoreInst* store(Address address, Ir value);
  // A proof that holds only from here on.
  Anchor* here() { return anchorAt(GetInsertBlock()); }
  Anchor* anchorAt(llvm::BasicBlock* block) { return &notes.anchors.emplace_back(Anchor{block}); }

  // Control.
  llvm::BasicBlock* newBlock(const llvm::Twine& name = "");
  llvm::BranchInst* branch(Ir condition, llvm::BasicBlock* yes, llvm::BasicBlock* no, Odds odds);
  // `if (condition) then() else otherwise()`. Both share one State, so neither may learn or
  // remember anything, or let an object escape.
  Ir choose(Ir condition, Odds odds, llvm::function_ref<Ir()> then,
            llvm::function_ref<Ir()> otherwise);
  Ir both(Ir first, Odds odds, llvm::function_ref<Ir()> second); // `first && second()`.
  void when(Ir condition, Odds odds, llvm::function_ref<void()> then);
  [[nodiscard]] bool isInArm() const { return arms_ > 0; }

  // Calls. Pointers among the arguments are passed as words.
  llvm::CallInst* call(llvm::FunctionType* type, Ir code, llvm::ArrayRef<Ir> arguments,
                       Effects effects);
  llvm::CallInst* callEntry(Entry entry, llvm::ArrayRef<Ir> arguments, Effects besides = {});
  // Calls an entry with the site, the values side by side on the stack, and one more word.
  Ir callWithValues(Entry entry, Ir site, llvm::ArrayRef<Ir> values, Ir last, Effects besides = {});
  // A pure function of doubles.
  Ir callMaths(Ir code, llvm::ArrayRef<Ir> numbers);
  llvm::FunctionType* mathsType(std::size_t arity);
  llvm::Type* pairType() { return llvm::StructType::get(getInt64Ty(), getInt64Ty()); }

  // The heap.
  Ir allocateCell(Ir sizeClass, Ir cellBytes, Ir site);
  Ir allocate(std::size_t bytes, Ir site);
  void barrier(Ir object, Ir stored, Ir site);

  Linkage& linkage;
  WriteObserver* observer = nullptr;
  Notes notes;
  // How often the code being written runs, for each run of the whole. 0 where that is not known.
  double frequency = 0;
  // How much has been written, which predicts the time that LLVM will take: one for each step and
  // one for each branch.
  std::size_t size = 0;
  bool callsLox = false;

private:
  void describe(llvm::Instruction* access, Alias alias);
  void note(llvm::Instruction* instruction, const Write& write);
  Ir inArm(llvm::BasicBlock* block, llvm::function_ref<Ir()> write);

  llvm::Function* function_;
  llvm::AllocaInst* array_ = nullptr;
  std::map<Alias, llvm::MDNode*> tags_;
  std::size_t arms_ = 0;
};

} // namespace lox::jit
