// Builds low-level IR: loads, stores and bit tests on words, and calls of the runtime.
#pragma once

#include "backends/llvm/optimiser/linkage.h"

#include "runtime/pages.h"

#include <llvm/IR/IRBuilder.h>

#include <optional>

namespace lox::jit {

using Ir = llvm::Value*;

// How often a condition holds, against how often it does not.
struct Odds {
  std::uint32_t yes = 1;
  std::uint32_t no = 1;
};
inline constexpr Odds kUsually{64, 1};
inline constexpr Odds kAlmostAlways{1U << 20, 1};
inline constexpr Odds kAlmostNever{1, 1U << 20};

// The signature in calling_convention.h, with every parameter an i64.
llvm::FunctionType* compiledFunctionType(llvm::LLVMContext& context, std::size_t arity);
llvm::Function* makeCompiledFunction(llvm::Module& module, llvm::FunctionType* type,
                                     const llvm::Twine& name);

class LowBuilder : public llvm::IRBuilder<> {
public:
  LowBuilder(llvm::Function* function, Linkage& linkage);

  Ir word(std::uint64_t bits) { return getInt64(bits); }
  Ir toWord(Ir pointer) { return CreatePtrToInt(pointer, getInt64Ty()); }
  Ir hostAddress(const void* pointer) { return word(addressOf(pointer)); }
  static std::optional<Value> constantOf(Ir word);

  // `base` is a pointer, or a word that holds one.
  Ir at(Ir base, std::int64_t offset);
  Ir load(Ir base, std::int64_t offset) { return CreateLoad(getInt64Ty(), at(base, offset)); }
  Ir load32(Ir base, std::int64_t offset) { return CreateLoad(getInt32Ty(), at(base, offset)); }
  Ir loadSize(Ir base, std::int64_t offset) {
    return CreateZExt(load32(base, offset), getInt64Ty());
  }
  void store(Ir base, std::int64_t offset, Ir value) { CreateStore(value, at(base, offset)); }
  Ir itemAt(Ir array, Ir index);

  Ir isNumber(Ir value) { return CreateICmpUGE(value, word(Value::kNumberOffset)); }
  Ir isObject(Ir value) { return CreateIsNull(CreateAnd(value, Value::kNotObjectMask)); }
  Ir isShortString(Ir value);
  Ir isTruthy(Ir value);
  Ir isShape(Ir shape, ShapeId expected) { return CreateICmpEQ(shape, getInt32(expected)); }
  Ir isStringShape(Ir shape) { return CreateICmpULE(shape, getInt32(shapeOf(Kind::Rope))); }
  Ir unbox(Ir value); // NaN unless it is a number.
  Ir boxNumber(Ir number);
  Ir boxBoolean(Ir truth) { return CreateOr(CreateZExt(truth, getInt64Ty()), Value::kFalse); }
  // The integer, and whether the number is exactly that.
  std::pair<Ir, Ir> toInteger(Ir number);
  Ir fromInteger(Ir integer) { return CreateSIToFP(integer, getDoubleTy()); }

  llvm::BasicBlock* newBlock(const llvm::Twine& name = "");
  void branch(Ir condition, llvm::BasicBlock* yes, llvm::BasicBlock* no, Odds odds);
  // `if (condition) then() else otherwise()`, for code that leaves the abstract state alone.
  Ir choose(Ir condition, Odds odds, llvm::function_ref<Ir()> then,
            llvm::function_ref<Ir()> otherwise);
  void rarely(Ir condition, llvm::function_ref<void()> then);

  // Pointers among the arguments are passed as words. The result is a word unless `result` says.
  llvm::CallInst* callEntry(Entry entry, llvm::ArrayRef<Ir> arguments,
                            llvm::Type* result = nullptr);
  Ir callMaths(const char* name, const void* code, llvm::ArrayRef<Ir> numbers);
  llvm::Type* pairType() { return llvm::StructType::get(getInt64Ty(), getInt64Ty()); }
  // Calls an entry with the site, the values side by side on the stack, and one more word.
  Ir callWithValues(Entry entry, Ir site, llvm::ArrayRef<Ir> values, Ir last,
                    llvm::Type* result = nullptr);

  Ir allocateCell(Ir sizeClass, Ir cellBytes, Ir site);
  Ir allocate(std::size_t bytes, Ir site);
  void barrier(Ir object, Ir stored, Ir site);

  Linkage& linkage;
  // How much has been written, which predicts the time that LLVM will take: one for each step and
  // one for each branch.
  std::size_t size = 0;

private:
  llvm::Function* function_;
  llvm::AllocaInst* array_ = nullptr;
  llvm::SmallVector<llvm::CallInst*> arrayUsers_;
};

} // namespace lox::jit
