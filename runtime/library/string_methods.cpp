// The methods of strings. All work on bytes, and know only ASCII's letters and spaces.
#include "runtime/library/declare.h"
#include "runtime/list.h"
#include "runtime/strings.h"

#include <algorithm>
#include <cstring>
#include <string>

namespace lox::library {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

// Unlike string_view::find, this takes linear time whatever the bytes are.
std::size_t findBytes(std::string_view text, std::string_view part, std::size_t from = 0) {
  if (part.size() <= 1) return text.find(part, from);
  const void* found = memmem(text.data() + from, text.size() - from, part.data(), part.size());
  return found != nullptr ? static_cast<const char*>(found) - text.data() : kNowhere;
}

// An empty separator gives the bytes.
Value split(Call call) {
  const Text text(call.runtime, call[0]);
  const Text separator(call.runtime, call.string(1));
  List* pieces = makeEmptyList(call.runtime);
  const auto add = [&](std::string_view piece) {
    append(call.runtime, pieces, makeString(call.runtime, piece));
  };
  const std::string_view bytes = text.view();
  if (separator.view().empty()) {
    for (std::size_t at = 0; at < bytes.size(); ++at) add(bytes.substr(at, 1));
    return Value::object(pieces);
  }
  for (std::size_t from = 0, end = 0; end != kNowhere; from = end + separator.view().size()) {
    end = findBytes(bytes, separator.view(), from);
    add(bytes.substr(from, end - from));
  }
  return Value::object(pieces);
}

Value trim(Call call) {
  constexpr std::string_view kSpaces = " \t\n\v\f\r";
  const Text text(call.runtime, call[0]);
  const std::size_t from = text.view().find_first_not_of(kSpaces);
  if (from == kNowhere) return call.runtime.emptyString;
  return substringOf(call.runtime, call[0], from, text.view().find_last_not_of(kSpaces) + 1);
}

// Declares a method that looks for its argument in its receiver.
constexpr NativeInfo search(std::string_view name, Types result, auto look) {
  const auto run = [](Call call) {
    const Text text(call.runtime, call[0]);
    const Text part(call.runtime, call.string(1));
    return decltype(look)()(text.view(), part.view());
  };
  return {name, {kString}, result, kAllocates, run};
}

// An empty string is found before each byte, and at the end.
Value replace(Call call) {
  const Text text(call.runtime, call[0]);
  const Text old(call.runtime, call.string(1));
  const Text replacement(call.runtime, call.string(2));
  const std::string_view bytes = text.view();
  std::string result;
  std::size_t copied = 0;
  for (std::size_t at = 0; (at = findBytes(bytes, old.view(), at)) != kNowhere;) {
    result.append(bytes.substr(copied, at - copied)).append(replacement.view());
    requireRoomForText(call.runtime, result.size());
    copied = at + old.view().size();
    at = std::max(copied, at + 1);
  }
  requireRoomForText(call.runtime, result.size() + bytes.size() - copied);
  return makeString(call.runtime, result.append(bytes.substr(copied)));
}

template <char From, char To>
Value changeCase(Call call) {
  constexpr int kLetters = 26;
  const Text text(call.runtime, call[0]);
  requireRoomForText(call.runtime, text.view().size());
  std::string result(text.view());
  for (char& c : result)
    if (c >= From && c < From + kLetters) c = static_cast<char>(c - From + To);
  return makeString(call.runtime, result);
}

Value repeat(Call call) {
  constexpr std::size_t kTooOften = std::size_t{1} << 32; // And the product cannot overflow.
  const std::size_t times = std::min(call.count(1), kTooOften);
  const Text text(call.runtime, call[0]);
  const std::size_t length = times * text.view().size();
  requireRoomForText(call.runtime, length);
  std::string result(text.view().substr(0, length));
  result.reserve(length);
  while (result.size() < length) result.append(result, 0, length - result.size());
  return makeString(call.runtime, result);
}

template <bool OnTheLeft>
Value pad(Call call) {
  const std::size_t width = call.count(1);
  if (width <= lengthOf(call[0])) return call[0];
  requireRoomForText(call.runtime, width);
  const Text text(call.runtime, call[0]);
  std::string result(width, ' ');
  text.view().copy(&result[OnTheLeft ? width - text.view().size() : 0], width);
  return makeString(call.runtime, result);
}

Value stringSlice(Call call) {
  const auto [from, to] = call.range(1, lengthOf(call[0]));
  return substringOf(call.runtime, call[0], from, to);
}

using View = std::string_view;

constexpr auto kStringMethods = std::to_array<NativeInfo>({
    NativeInfo("split", {kString}, kList, kAllocates, split).passing(Passes::StringsInNewList),
    {"trim", {}, kString, kAllocates, trim},
    search("indexOf", kNumber,
           [](View text, View part) {
             const std::size_t at = findBytes(text, part);
             return at != kNowhere ? countOf(at) : Value::number(-1);
           }),
    search("contains", kBoolean,
           [](View text, View part) { return Value::boolean(findBytes(text, part) != kNowhere); }),
    search("startsWith", kBoolean,
           [](View text, View part) { return Value::boolean(text.starts_with(part)); }),
    search("endsWith", kBoolean,
           [](View text, View part) { return Value::boolean(text.ends_with(part)); }),
    {"replace", {kString, kString}, kString, kAllocates, replace},
    {"upper", {}, kString, kAllocates, changeCase<'a', 'A'>},
    {"lower", {}, kString, kAllocates, changeCase<'A', 'a'>},
    {"repeat", {kNumber}, kString, kAllocates, repeat},
    {"padLeft", {kNumber}, kString, kAllocates, pad</*OnTheLeft=*/true>},
    {"padRight", {kNumber}, kString, kAllocates, pad</*OnTheLeft=*/false>},
    {"slice", {kNumber, kNumber}, kString, kAllocates, stringSlice, Intrinsic::Slice},
});

} // namespace
} // namespace lox::library

std::span<const lox::NativeInfo> lox::stringMethods() { return library::kStringMethods; }
