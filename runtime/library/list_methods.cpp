// The methods of lists.
#include "runtime/errors.h"
#include "runtime/library/callbacks.h"
#include "runtime/library/declare.h"
#include "runtime/library/sorting.h"
#include "runtime/list.h"
#include "runtime/operations.h"
#include "runtime/printing.h"

#include <algorithm>

namespace lox::library {
namespace {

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

Value listJoin(Call call) {
  const Text separator(call.runtime, call.string(1));
  const List* list = as<List>(call[0]);
  std::string joined;
  for (std::uint32_t at = 0; at < list->size; ++at) {
    if (at > 0) joined += separator.view();
    joined += toString(call.runtime, list->items[at]);
    requireRoomForText(call.runtime, joined.size());
  }
  return makeString(call.runtime, joined);
}

Value listSort(Call call) {
  sortItems(call.runtime, as<List>(call[0]));
  return Value::nil();
}

Value listReverse(Call call) {
  std::ranges::reverse(as<List>(call[0])->all());
  return Value::nil();
}

Value listSlice(Call call) {
  const List* list = as<List>(call[0]);
  const auto [from, to] = call.range(1, list->size);
  return Value::object(makeList(call.runtime, list->all().subspan(from, to - from)));
}

Value listIndexOf(Call call) {
  const List* list = as<List>(call[0]);
  for (std::uint32_t at = 0; at < list->size; ++at)
    if (equal(call.runtime, list->items[at], call[1])) return countOf(at);
  return Value::number(-1);
}

Value listContains(Call call) { return Value::boolean(listIndexOf(call).asNumber() >= 0); }

constexpr Types kCallable = kClosure | kBoundMethod | kNative | kClass;

constexpr NativeInfo withCallback(std::string_view name, std::string_view body) {
  const auto check = [](Call call) {
    if (!typeOf(call[1]).isWithin(kCallable)) call.reject(1, "a function");
    return Value::nil();
  };
  return NativeInfo(name, {kCallable}, kNil, kMayFail, check).writtenAs(body);
}

constexpr Effects kResizes = writes(ListSizes, ListItems) | kAllocates;
constexpr Effects kReorders = reads(ListSizes) | writes(ListItems);
constexpr Effects kSearches = reads(ListSizes, ListItems) | kAllocates;

constexpr NativeInfo kSortBy = withCallback("sort", kSortBody);

constexpr auto kListMethods = std::to_array<NativeInfo>({
    NativeInfo("append", {kAny}, kNil, kResizes, listAppend, Intrinsic::Append)
        .passing(Passes::LastArgumentIn),
    NativeInfo("pop", {}, kAny, kResizes, listPop, Intrinsic::Pop).passing(Passes::ItemOut),
    NativeInfo("insert", {kNumber, kAny}, kNil, kResizes, listInsert)
        .passing(Passes::LastArgumentIn),
    NativeInfo("remove", {kNumber}, kAny, kResizes, listRemove).passing(Passes::ItemOut),
    {"join", {kString}, kString, kFormats, listJoin},
    NativeInfo("sort", {}, kNil, kReorders | kAllocates, listSort)
        .passing(Passes::Nothing)
        .orElse(kSortBy),
    NativeInfo("reverse", {}, kNil, kReorders, listReverse).passing(Passes::Nothing),
    NativeInfo("slice", {kNumber, kNumber}, kList, kSearches, listSlice)
        .passing(Passes::ItemsInNewList),
    {"indexOf", {kAny}, kNumber, kSearches, listIndexOf},
    {"contains", {kAny}, kBoolean, kSearches, listContains},
    withCallback("map", kMapBody),
    withCallback("filter", kFilterBody),
});

} // namespace
} // namespace lox::library

std::span<const lox::NativeInfo> lox::listMethods() { return library::kListMethods; }
