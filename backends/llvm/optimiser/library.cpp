// Indexing, and the natives that are worth having inline. Any other native is a call of its entry
// in the runtime's table, so a new one needs nothing here.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"
#include "runtime/natives.h"

#include <cmath>

namespace lox::jit {
namespace {

constexpr std::uint8_t kContainers = seen::kList | seen::kMap | seen::kString;
constexpr std::uint64_t kOneByteString = Value::shortString(0, 1).bits();
constexpr std::uint64_t kByteValues = 256;

struct Instruction {
  std::string_view name;
  llvm::Intrinsic::ID id;
};
constexpr auto kInstructions = std::to_array<Instruction>({{"sqrt", llvm::Intrinsic::sqrt},
                                                           {"floor", llvm::Intrinsic::floor},
                                                           {"ceil", llvm::Intrinsic::ceil},
                                                           {"abs", llvm::Intrinsic::fabs}});

struct CFunction {
  const char* name;
  double (*code)(double);
};
constexpr auto kCFunctions = std::to_array<CFunction>(
    {{"sin", std::sin}, {"cos", std::cos}, {"exp", std::exp}, {"log", std::log}});

} // namespace

void Translator::callNative(const NativeInfo& native, Val receiver, const Vals& arguments) {
  if (native.arity() != arguments.size()) return takeSlowPath();
  const std::string_view name = native.name;
  if (receiver.isNone() ? inlineMaths(name, arguments) || inlineStringNative(name, arguments) ||
                              (name == "len" && inlineLength(arguments[0]))
                        : flow_.factOf(receiver).shape == shapeOf(Kind::List) &&
                              inlineListMethod(name, receiver, arguments))
    return;
  if (!b_.linkage.isLive()) return takeSlowPath();
  llvm::SmallVector<Ir> values{receiver.isNone() ? b_.word(Value::kNil) : flow_.boxed(receiver)};
  for (const Val argument : arguments) values.push_back(flow_.boxed(argument));
  result(Val::boxed(
      b_.callWithValues(Entry::CallNative, siteAddress(), values, b_.hostAddress(&native))));
  flow_.sideEffect();
}

bool Translator::inlineMaths(std::string_view name, const Vals& arguments) {
  const auto instruction = std::ranges::find(kInstructions, name, &Instruction::name);
  const auto function = std::ranges::find(kCFunctions, name, &CFunction::name);
  const bool isExtreme = name == "min" || name == "max";
  if (instruction == kInstructions.end() && function == kCFunctions.end() && !isExtreme &&
      name != "pow")
    return false;

  llvm::SmallVector<Ir, 2> numbers;
  for (const Val argument : arguments) numbers.push_back(requireNumber(argument));
  Ir answer = nullptr;
  if (instruction != kInstructions.end()) {
    answer = b_.CreateUnaryIntrinsic(instruction->id, numbers[0]);
  } else if (function != kCFunctions.end()) {
    answer = b_.callMaths(function->name, reinterpret_cast<const void*>(function->code), numbers);
  } else if (isExtreme) {
    Ir beats = name == "min" ? b_.CreateFCmpOLT(numbers[1], numbers[0])
                             : b_.CreateFCmpOGT(numbers[1], numbers[0]);
    answer = b_.CreateSelect(b_.CreateFCmpUNO(numbers[1], numbers[1]), numbers[1],
                             b_.CreateSelect(beats, numbers[1], numbers[0]));
  } else {
    double (*const power)(double, double) = std::pow;
    answer = b_.callMaths("pow", reinterpret_cast<const void*>(power), numbers);
  }
  result(Val::number(answer));
  return true;
}

bool Translator::inlineLength(Val value) {
  const std::uint8_t kinds = speculates() ? step().site->seen & kContainers : seen::kList;
  const bool guarded = std::has_single_bit(kinds);
  Ir length = nullptr;
  if (kinds == seen::kString) {
    Ir string = flow_.boxed(value);
    length = b_.choose(
        b_.isShortString(string), {}, [&] { return b_.CreateLShr(string, Value::kTagShift); },
        [&] {
          guard(b_.isObject(string), "len was not of a string");
          guard(b_.isStringShape(b_.load32(string, layout::kShape)), "len was not of a string");
          return b_.loadSize(string, layout::kStringLength);
        });
  } else if (kinds == seen::kMap) {
    requireShape(value, shapeOf(Kind::Map));
    length = b_.loadSize(flow_.boxed(value), layout::kMapSize);
  } else {
    requireShape(value, shapeOf(Kind::List), guarded);
    length = b_.loadSize(b_.load(flow_.boxed(value), layout::kListArray), layout::kArraySize);
  }
  result(Val::number(b_.fromInteger(length)));
  return true;
}

bool Translator::inlineStringNative(std::string_view name, const Vals& arguments) {
  if (name == "chr") {
    Ir byte = requireIndex(arguments[0], b_.word(kByteValues), /*guarded=*/true);
    result(flow_.learn(Val::boxed(b_.CreateOr(byte, kOneByteString)), {Fact::Type::ShortString}));
    return true;
  }
  if (name != "ord") return false;
  Ir byte = b_.CreateXor(flow_.boxed(arguments[0]), kOneByteString);
  guard(b_.CreateICmpULT(byte, b_.word(kByteValues)), "ord was not of one byte");
  result(Val::number(b_.fromInteger(byte)));
  return true;
}

bool Translator::inlineListMethod(std::string_view name, Val list, const Vals& arguments) {
  if (name != "append" && name != "pop") return false;
  Ir item = arguments.empty() ? nullptr : flow_.boxed(arguments[0]);
  Ir array = b_.load(flow_.boxed(list), layout::kListArray);
  Ir size = b_.load32(array, layout::kArraySize);
  if (item == nullptr) {
    guard(b_.CreateIsNotNull(size), "an empty list was popped");
    size = b_.CreateSub(size, b_.getInt32(1));
    b_.store(array, layout::kArraySize, size);
    result(Val::boxed(b_.load(b_.itemAt(array, b_.CreateZExt(size, b_.getInt64Ty())), 0)));
  } else {
    const auto inPlace = [&]() -> Ir {
      b_.store(b_.itemAt(array, b_.CreateZExt(size, b_.getInt64Ty())), 0, item);
      b_.store(array, layout::kArraySize, b_.CreateAdd(size, b_.getInt32(1)));
      barrier(array, arguments[0]);
      return item;
    };
    const auto growing = [&]() -> Ir {
      b_.callEntry(Entry::Append, {siteAddress(), flow_.boxed(list), item}, b_.getVoidTy());
      return item;
    };
    b_.choose(b_.CreateICmpNE(size, b_.load32(array, layout::kArrayCapacity)), kUsually, inPlace,
              growing);
    result(flow_.constant(Value::nil()));
  }
  flow_.sideEffect();
  return true;
}

void Translator::index() {
  const std::uint8_t kinds = speculates() ? step().site->seen & kContainers : seen::kList;
  const bool stores = step().op == Op::SetIndex;
  if (kinds == 0) return giveUp("something was indexed for the first time");
  if (kinds == seen::kString && !stores) return indexString(operand(0), operand(1));
  if ((kinds & seen::kList) == 0) return slowPath();

  const bool guarded = kinds == seen::kList;
  Ir item = stores ? flow_.boxed(operand(2)) : nullptr;
  requireShape(operand(0), shapeOf(Kind::List), guarded);
  Ir array = b_.load(flow_.boxed(operand(0)), layout::kListArray);
  Ir place =
      b_.itemAt(array, requireIndex(operand(1), b_.loadSize(array, layout::kArraySize), guarded));
  if (!stores) return result(Val::boxed(b_.load(place, 0)));
  b_.store(place, 0, item);
  barrier(array, operand(2));
  flow_.sideEffect();
}

void Translator::indexString(Val string, Val index) {
  Ir bits = flow_.boxed(string);
  requireNumber(index);
  const auto fromValue = [&] {
    Ir at = requireIndex(index, b_.CreateLShr(bits, Value::kTagShift), /*guarded=*/true);
    return b_.CreateAnd(b_.CreateLShr(bits, b_.CreateShl(at, 3)), kByteValues - 1);
  };
  const auto fromHeap = [&] {
    guard(b_.isObject(bits), "what was indexed was not a string");
    Ir shape = b_.load32(bits, layout::kShape);
    guard(b_.isStringShape(shape), "what was indexed was not a string");
    Ir flat = b_.choose(
        b_.isShape(shape, shapeOf(Kind::Rope)), {},
        [&] {
          return b_.choose(
              b_.CreateICmpEQ(b_.load(bits, layout::kRopeRight), b_.word(Value::kNil)),
              kAlmostAlways, [&] { return b_.load(bits, layout::kRopeLeft); },
              [&]() -> Ir { return b_.callEntry(Entry::Flatten, {siteAddress(), bits}); });
        },
        [&] { return bits; });
    Ir at = requireIndex(index, b_.loadSize(bits, layout::kStringLength), /*guarded=*/true);
    Ir byte = b_.CreateLoad(b_.getInt8Ty(), b_.CreatePtrAdd(b_.at(flat, layout::kStringBytes), at));
    return b_.CreateZExt(byte, b_.getInt64Ty());
  };
  Ir byte = b_.choose(b_.isShortString(bits), {}, fromValue, fromHeap);
  result(flow_.learn(Val::boxed(b_.CreateOr(byte, kOneByteString)), {Fact::Type::ShortString}));
}

// Anything but a number unboxes as NaN, which is not whole.
Ir Translator::requireIndex(Val index, Ir size, bool guarded) {
  const auto [integer, isWhole] =
      b_.toInteger(guarded && speculates() ? requireNumber(index) : flow_.unboxed(index));
  require(isWhole, guarded, "an index was not whole");
  require(b_.CreateICmpULT(integer, size), guarded, "an index was out of range");
  return integer;
}

} // namespace lox::jit
