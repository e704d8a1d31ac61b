// The standard library. A native is one entry in one of the three tables at the end.
#include "runtime/errors.h"
#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/natives.h"
#include "runtime/printing.h"
#include "runtime/strings.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <climits>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <memory>

namespace lox {
namespace {

using namespace effects;
using namespace types;
using Call = const NativeCall&;

Value count(std::size_t number) { return Value::number(static_cast<double>(number)); }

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
  if (is<List>(call[1])) return count(as<List>(call[1])->size);
  if (is<Map>(call[1])) return count(as<Map>(call[1])->size);
  if (!isString(call[1])) call.reject(1, "a list, a map or a string");
  return count(lengthOf(call[1]));
}

Value substring(Call call) {
  const std::size_t ends = lengthOf(call.string(1)) + 1;
  const std::size_t from = checkIndex(call.runtime, call[2], ends);
  const std::size_t to = checkIndex(call.runtime, call[3], ends);
  if (to < from) raise(call.runtime, ErrorId::IndexOutOfRange, {}, "the end is before the start");
  return substringOf(call.runtime, call[1], from, to);
}

Value ord(Call call) {
  if (!isString(call[1]) || lengthOf(call[1]) != 1) call.reject(1, "a string of one byte");
  return count(call[1].shortBytes());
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

Value getByte(Call call) {
  const auto byte = call.runtime.streams.readByte();
  return Value::number(byte ? *byte : -1);
}

Value readLine(Call call) {
  const auto line = call.runtime.streams.readLine();
  return line ? makeString(call.runtime, *line) : Value::nil();
}

Value readFile(Call call) {
  const std::string path = toString(call.runtime, call.string(1));
  if (path.find('\0') != std::string::npos) call.reject(1, "a path with no zero byte");
  const auto fail = [&] {
    raise(call.runtime, ErrorId::UnreadableFile, {path, std::strerror(errno)});
  };
  const auto close = [](std::FILE* file) { std::fclose(file); };
  const std::unique_ptr<std::FILE, decltype(close)> file(std::fopen(path.c_str(), "rb"));
  if (!file) fail();
  std::string contents;
  std::array<char, BUFSIZ> buffer{};
  while (std::feof(file.get()) == 0) {
    contents.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file.get()));
    if (std::ferror(file.get()) != 0) fail();
    if (contents.size() > call.runtime.heap.maxBytes()) raiseOutOfMemory(call.runtime);
  }
  return makeString(call.runtime, contents);
}

Value writeValue(Call call) {
  write(call.runtime, call[1]);
  return Value::nil();
}

Value printError(Call call) {
  call.runtime.streams.writeError(toString(call.runtime, call[1]) + "\n");
  return Value::nil();
}

Value arguments(Call call) {
  List* list = makeEmptyList(call.runtime);
  for (const std::string& argument : call.runtime.options.arguments)
    append(call.runtime, list, makeString(call.runtime, argument));
  return Value::object(list);
}

Value listAppend(Call call) {
  append(call.runtime, as<List>(call[0]), call[1]);
  return Value::nil();
}

Value listPop(Call call) {
  auto* list = as<List>(call[0]);
  if (list->size == 0) raise(call.runtime, ErrorId::EmptyList);
  return list->items[--list->size];
}

Value listInsert(Call call) {
  auto* list = as<List>(call[0]);
  insertItem(call.runtime, list, checkIndex(call.runtime, call[1], std::size_t{list->size} + 1),
             call[2]);
  return Value::nil();
}

Value listRemove(Call call) {
  auto* list = as<List>(call[0]);
  return removeItem(list, checkIndex(call.runtime, call[1], list->size));
}

Value exitNative(Call call) { stopWithStatus(call.runtime, call.byte(1)); }
Value type(Call call) { return makeString(call.runtime, typeName(call[1])); }
Value chr(Call call) { return Value::shortString(call.byte(1), 1); }

Value newMap(Call call) { return Value::object(makeMap(call.runtime)); }
Value has(Call call) { return Value::boolean(mapHas(call.runtime, as<Map>(call[0]), call[1])); }
Value removeKey(Call call) { return mapRemove(call.runtime, as<Map>(call[0]), call[1]); }
Value keys(Call call) { return Value::object(mapKeys(call.runtime, as<Map>(call[0]))); }

constexpr Effects kTouchesOutside = writes(Outside) | kAllocates;
constexpr Effects kResizes = writes(ListSizes, ListItems) | kAllocates;

// Name, parameters, result, effects, function.
constexpr auto kGlobals = std::to_array<NativeInfo>({
    {"clock", {}, kNumber, reads(Outside), clockNative},
    {"exit", {kNumber}, kNone, writes(Outside) | kMayFail, exitNative},
    {"type", {kAny}, kString, kAllocates, type},
    NativeInfo("Map", {}, kMap, kAllocates, newMap).passing(Passes::Nothing),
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
    maths<std::sqrt>("sqrt", Intrinsic::Sqrt),
    maths<std::floor>("floor", Intrinsic::Floor),
    maths<std::ceil>("ceil", Intrinsic::Ceil),
    maths<std::fabs>("abs", Intrinsic::Abs),
    maths<std::sin>("sin"),
    maths<std::cos>("cos"),
    maths<std::exp>("exp"),
    maths<std::log>("log"),
    mathsOfTwo<std::pow>("pow"),
    mathsOfTwo<extreme<std::less<>>>("min", Intrinsic::Min),
    mathsOfTwo<extreme<std::greater<>>>("max", Intrinsic::Max),
    {"getc", {}, kNumber, kTouchesOutside, getByte},
    {"readLine", {}, kString | kNil, kTouchesOutside, readLine},
    {"readFile", {kString}, kString, kTouchesOutside, readFile},
    {"write", {kAny}, kNil, kTouchesOutside | kFormats, writeValue},
    {"print_error", {kAny}, kNil, kTouchesOutside | kFormats, printError},
    NativeInfo("args", {}, kList, kAllocates, arguments).passing(Passes::StringsInNewList),
});

constexpr auto kListMethods = std::to_array<NativeInfo>({
    NativeInfo("append", {kAny}, kNil, kResizes, listAppend, Intrinsic::Append)
        .passing(Passes::LastArgumentIn),
    NativeInfo("pop", {}, kAny, kResizes, listPop, Intrinsic::Pop).passing(Passes::ItemOut),
    NativeInfo("insert", {kNumber, kAny}, kNil, kResizes, listInsert)
        .passing(Passes::LastArgumentIn),
    NativeInfo("remove", {kNumber}, kAny, kResizes, listRemove).passing(Passes::ItemOut),
});

constexpr auto kMapMethods = std::to_array<NativeInfo>({
    {"has", {kAny}, kBoolean, reads(Maps) | kAllocates, has, Intrinsic::Has},
    NativeInfo("remove", {kAny}, kAny, writes(Maps) | kAllocates, removeKey)
        .passing(Passes::ItemOut),
    NativeInfo("keys", {}, kList, reads(Maps) | kAllocates, keys).passing(Passes::KeysInNewList),
});

} // namespace

std::span<const NativeInfo> globalNatives() { return kGlobals; }

std::span<const NativeInfo> methodsOf(Kind kind) {
  if (kind == Kind::List) return kListMethods;
  if (kind == Kind::Map) return kMapMethods;
  return {};
}

} // namespace lox
