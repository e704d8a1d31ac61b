// The natives that are globals. Each is one entry in the table at the end.
#include "runtime/errors.h"
#include "runtime/library/outside.h"
#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/printing.h"
#include "runtime/strings.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <climits>
#include <cmath>
#include <ctime>

namespace lox::library {
namespace {

// Time that has passed, not processor time, which would count the JIT's second thread as well.
Value clockNative(Call) {
  using Clock = std::chrono::steady_clock;
  static const Clock::time_point origin =
      Clock::now() - std::chrono::microseconds(std::clock() * (1'000'000 / CLOCKS_PER_SEC));
  return Value::number(std::chrono::duration<double>(Clock::now() - origin).count());
}

// These two declare a pure function of numbers.
template <double (*Function)(double)>
constexpr NativeInfo maths(std::string_view name, Intrinsic intrinsic = Intrinsic::None) {
  const auto run = [](Call call) { return Value::number(Function(call.number(1))); };
  NativeInfo info(name, {kNumber}, kNumber, kMayFail, run, intrinsic);
  info.ofOneNumber = Function;
  return info;
}

template <double (*Function)(double, double)>
constexpr NativeInfo mathsOfTwo(std::string_view name, Intrinsic intrinsic = Intrinsic::None) {
  const auto run = [](Call call) {
    const double first = call.number(1);
    return Value::number(Function(first, call.number(2)));
  };
  NativeInfo info(name, {kNumber, kNumber}, kNumber, kMayFail, run, intrinsic);
  info.ofTwoNumbers = Function;
  return info;
}

// NaN if either is, and otherwise the first unless the second beats it.
template <class Beats>
double extreme(double first, double second) {
  return Beats{}(second, first) || std::isnan(second) ? second : first;
}

Value length(Call call) {
  if (is<List>(call[1])) return countOf(as<List>(call[1])->size);
  if (is<Map>(call[1])) return countOf(as<Map>(call[1])->size);
  if (!isString(call[1])) call.reject(1, "a list, a map or a string");
  return countOf(lengthOf(call[1]));
}

Value substring(Call call) {
  const auto [from, to] = call.range(2, lengthOf(call.string(1)));
  return substringOf(call.runtime, call[1], from, to);
}

Value ord(Call call) {
  constexpr std::string_view kWanted = "a string of one byte";
  if (!isString(call[1])) call.reject(1, kWanted);
  if (lengthOf(call[1]) == 1) return countOf(call[1].shortBytes());
  const Text text(call.runtime, call[1]);
  std::string detail = "the argument has " + std::to_string(text.view().size()) + " bytes";
  if (!text.view().empty() && static_cast<signed char>(text.view().front()) < 0)
    detail += ", as a character beyond ASCII takes two to four";
  raise(call.runtime, ErrorId::WrongArgument, {"1", "ord", kWanted}, detail);
}

// The text of a whole number, if it has so few digits that they fit in a Value.
std::optional<Value> shortDigitsOf(double number) {
  constexpr double kTooLarge = 1e6;
  constexpr std::uint32_t kBase = 10;
  if (!(number > 0 && number < kTooLarge)) return std::nullopt;
  auto rest = static_cast<std::uint32_t>(number);
  if (rest != number) return std::nullopt;
  std::uint64_t bytes = 0;
  std::size_t length = 0;
  for (; rest != 0; rest /= kBase, ++length) bytes = bytes << CHAR_BIT | ('0' + rest % kBase);
  return Value::shortString(bytes, length);
}

Value str(Call call) {
  if (const auto digits = call[1].isNumber() ? shortDigitsOf(call[1].asNumber()) : std::nullopt)
    return *digits;
  return isString(call[1]) ? call[1] : makeString(call.runtime, toString(call.runtime, call[1]));
}

// A decimal number with an optional sign, fraction and exponent, and white space around it.
Value num(Call call) {
  const Text text(call.runtime, call.string(1));
  constexpr std::string_view kSpace = " \t\r\n";
  std::string_view rest = text.view();
  rest.remove_prefix(std::min(rest.find_first_not_of(kSpace), rest.size()));
  rest = rest.substr(0, rest.find_last_not_of(kSpace) + 1);
  if (rest.empty() || rest.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
    return Value::nil();
  double number = 0;
  if (const auto read = std::from_chars(rest.begin(), rest.end(), number);
      read.ec == std::errc() && read.ptr == rest.end())
    return Value::number(number);
  // That takes no plus sign, and nothing out of range.
  const std::string terminated(rest);
  char* end = nullptr;
  number = std::strtod(terminated.c_str(), &end);
  return *end == '\0' ? Value::number(number) : Value::nil();
}

Value fixed(Call call) {
  constexpr unsigned char kMostDigits = 100;
  const double number = call.number(1);
  return makeString(call.runtime, numberToFixed(number, call.upTo(2, kMostDigits)));
}

Value randomNative(Call call) { return Value::number(call.runtime.library.random.next()); }

Value seedRandom(Call call) {
  call.runtime.library.random.seed(call.number(1));
  return Value::nil();
}

Value assertNative(Call call) {
  if (call[1].isFalsey())
    raise(call.runtime, ErrorId::AssertionFailed, {toString(call.runtime, call[2])},
          "the condition is " + quoted(call.runtime, call[1]));
  return Value::nil();
}

Value newList(Call call) {
  const std::size_t size = call.count(1);
  List* list = makeEmptyList(call.runtime, size);
  std::fill_n(list->items, size, call[2]);
  list->size = static_cast<std::uint32_t>(size);
  if (size > 0) noteItem(call.runtime, list, call[2]);
  return Value::object(list);
}

Value exitNative(Call call) { stopWithStatus(call.runtime, call.byte(1)); }
Value type(Call call) { return makeString(call.runtime, typeName(call[1])); }
Value chr(Call call) { return Value::shortString(call.byte(1), 1); }

Value newMap(Call call) { return Value::object(makeMap(call.runtime)); }

constexpr Effects kTouchesOutside = writes(Outside) | kAllocates;

// Name, parameters, result, effects, function.
constexpr auto kGlobals = std::to_array<NativeInfo>({
    {"clock", {}, kNumber, reads(Outside), clockNative},
    {"exit", {kNumber}, kNone, writes(Outside) | kMayFail, exitNative},
    {"type", {kAny}, kString, kAllocates, type},
    NativeInfo("Map", {}, kMap, kAllocates, newMap).passing(Passes::Nothing),
    NativeInfo("List", {kNumber, kAny}, kList, kAllocates, newList)
        .passing(Passes::LastArgumentInNewList),
    {"assert", {kAny, kAny}, kNil, kFormats, assertNative},
    {"len",
     {kList | kMap | kString},
     kNumber,
     reads(ListSizes, Maps) | kMayFail,
     length,
     Intrinsic::Length},
    {"substring",
     {kString, kNumber, kNumber},
     kString,
     kAllocates,
     substring,
     Intrinsic::Substring},
    {"ord", {kShortString}, kNumber, kMayFail, ord, Intrinsic::Ord},
    {"chr", {kNumber}, kShortString, kMayFail, chr, Intrinsic::Chr},
    {"str", {kAny}, kString, kFormats, str},
    {"num", {kString}, kNumber | kNil, kAllocates, num},
    {"fixed", {kNumber, kNumber}, kString, kAllocates, fixed},
    maths<std::sqrt>("sqrt", Intrinsic::Sqrt),
    maths<std::floor>("floor", Intrinsic::Floor),
    maths<std::ceil>("ceil", Intrinsic::Ceil),
    maths<std::round>("round"),
    maths<std::fabs>("abs", Intrinsic::Abs),
    maths<std::sin>("sin"),
    maths<std::cos>("cos"),
    maths<std::tan>("tan"),
    mathsOfTwo<std::atan2>("atan2"),
    maths<std::exp>("exp"),
    maths<std::log>("log"),
    mathsOfTwo<std::pow>("pow"),
    mathsOfTwo<extreme<std::less<>>>("min", Intrinsic::Min),
    mathsOfTwo<extreme<std::greater<>>>("max", Intrinsic::Max),
    {"random", {}, kNumber, writes(Outside), randomNative},
    {"seedRandom", {kNumber}, kNil, writes(Outside) | kMayFail, seedRandom},
    {"getc", {}, kNumber, kTouchesOutside, getByte},
    {"readLine", {}, kString | kNil, kTouchesOutside, readLine},
    {"readFile", {kString}, kString, kTouchesOutside, readFile},
    {"writeFile", {kString, kString}, kNil, kTouchesOutside, writeFile},
    {"write", {kAny}, kNil, kTouchesOutside | kFormats, writeValue},
    {"print_error", {kAny}, kNil, kTouchesOutside | kFormats, printError},
    NativeInfo("args", {}, kList, kAllocates, arguments).passing(Passes::StringsInNewList),
});

} // namespace
} // namespace lox::library

std::span<const lox::NativeInfo> lox::globalNatives() { return library::kGlobals; }
