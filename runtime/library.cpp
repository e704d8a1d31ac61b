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
#include <cmath>
#include <cstdio>
#include <cstring>
#include <ctime>
#include <memory>

namespace lox {
namespace {

using Call = const NativeCall&;

Value count(std::size_t number) { return Value::number(static_cast<double>(number)); }

// Time that has passed, not processor time, which would count the JIT's second thread as well.
Value clockNative(Call) {
  using Clock = std::chrono::steady_clock;
  static const Clock::time_point origin =
      Clock::now() - std::chrono::microseconds(std::clock() * (1'000'000 / CLOCKS_PER_SEC));
  return Value::number(std::chrono::duration<double>(Clock::now() - origin).count());
}

template <double (*Function)(double)>
Value maths(Call call) {
  return Value::number(Function(call.number(1)));
}

Value power(Call call) {
  const double base = call.number(1);
  return Value::number(std::pow(base, call.number(2)));
}

// NaN if either is, and otherwise the first unless the second beats it.
template <class Beats>
Value extreme(Call call) {
  const double first = call.number(1);
  const double second = call.number(2);
  return Value::number(Beats{}(second, first) || std::isnan(second) ? second : first);
}

Value length(Call call) {
  if (is<List>(call[1])) return count(as<List>(call[1])->array->size);
  if (is<Map>(call[1])) return count(as<Map>(call[1])->size);
  if (!isString(call[1])) call.reject(1, "a list, a map or a string");
  return count(lengthOf(call[1]));
}

Value substring(Call call) {
  const Text text(call.runtime, call.string(1));
  const std::size_t from = checkIndex(call.runtime, call[2], text.view().size() + 1);
  const std::size_t to = checkIndex(call.runtime, call[3], text.view().size() + 1);
  if (to < from) raise(call.runtime, ErrorId::IndexOutOfRange, {}, "the end is before the start");
  return makeString(call.runtime, text.view().substr(from, to - from));
}

Value ord(Call call) {
  if (!isString(call[1]) || lengthOf(call[1]) != 1) call.reject(1, "a string of one byte");
  return count(call[1].shortBytes());
}

Value str(Call call) {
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
  const std::string terminated(rest);
  char* end = nullptr;
  const double number = std::strtod(terminated.c_str(), &end);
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
  List* list = makeList(call.runtime, {});
  for (const std::string& argument : call.runtime.options.arguments)
    append(call.runtime, list, makeString(call.runtime, argument));
  return Value::object(list);
}

Value listAppend(Call call) {
  append(call.runtime, as<List>(call[0]), call[1]);
  return Value::nil();
}

Value listPop(Call call) {
  Array* array = as<List>(call[0])->array;
  if (array->size == 0) raise(call.runtime, ErrorId::EmptyList);
  return array->items()[--array->size];
}

Value listInsert(Call call) {
  auto* list = as<List>(call[0]);
  const std::uint32_t at = checkIndex(call.runtime, call[1], std::size_t{list->array->size} + 1);
  append(call.runtime, list, call[2]);
  Value* items = list->array->items();
  std::copy_backward(items + at, items + list->array->size - 1, items + list->array->size);
  items[at] = call[2];
  return Value::nil();
}

Value listRemove(Call call) {
  Array* array = as<List>(call[0])->array;
  const std::uint32_t at = checkIndex(call.runtime, call[1], array->size);
  const Value removed = array->items()[at];
  std::copy(array->items() + at + 1, array->items() + array->size, array->items() + at);
  --array->size;
  return removed;
}

constexpr auto kGlobals = std::to_array<NativeInfo>({
    {"clock", 0, clockNative},
    {"exit", 1, [](Call call) -> Value { stopWithStatus(call.runtime, call.byte(1)); }},
    {"type", 1, [](Call call) { return makeString(call.runtime, typeName(call[1])); }},
    {"Map", 0, [](Call call) { return Value::object(makeMap(call.runtime)); }},
    {"len", 1, length},
    {"substring", 3, substring},
    {"ord", 1, ord},
    {"chr", 1, [](Call call) { return Value::shortString(call.byte(1), 1); }},
    {"str", 1, str},
    {"num", 1, num},
    {"sqrt", 1, maths<std::sqrt>},
    {"floor", 1, maths<std::floor>},
    {"ceil", 1, maths<std::ceil>},
    {"abs", 1, maths<std::fabs>},
    {"sin", 1, maths<std::sin>},
    {"cos", 1, maths<std::cos>},
    {"exp", 1, maths<std::exp>},
    {"log", 1, maths<std::log>},
    {"pow", 2, power},
    {"min", 2, extreme<std::less<>>},
    {"max", 2, extreme<std::greater<>>},
    {"getc", 0, getByte},
    {"readLine", 0, readLine},
    {"readFile", 1, readFile},
    {"write", 1, writeValue},
    {"print_error", 1, printError},
    {"args", 0, arguments},
});

constexpr auto kListMethods = std::to_array<NativeInfo>({
    {"append", 1, listAppend},
    {"pop", 0, listPop},
    {"insert", 2, listInsert},
    {"remove", 1, listRemove},
});

constexpr auto kMapMethods = std::to_array<NativeInfo>({
    {"has", 1,
     [](Call call) { return Value::boolean(mapHas(call.runtime, as<Map>(call[0]), call[1])); }},
    {"remove", 1, [](Call call) { return mapRemove(call.runtime, as<Map>(call[0]), call[1]); }},
    {"keys", 0, [](Call call) { return Value::object(mapKeys(call.runtime, as<Map>(call[0]))); }},
});

} // namespace

std::span<const NativeInfo> globalNatives() { return kGlobals; }

std::span<const NativeInfo> methodsOf(Kind kind) {
  if (kind == Kind::List) return kListMethods;
  if (kind == Kind::Map) return kMapMethods;
  return {};
}

} // namespace lox
