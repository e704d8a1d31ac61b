// The methods of maps.
#include "runtime/library/declare.h"
#include "runtime/map.h"

namespace lox::library {
namespace {

Value has(Call call) { return Value::boolean(mapHas(call.runtime, as<Map>(call[0]), call[1])); }
Value removeKey(Call call) { return mapRemove(call.runtime, as<Map>(call[0]), call[1]); }
Value keys(Call call) { return Value::object(mapKeys(call.runtime, as<Map>(call[0]))); }
Value values(Call call) { return Value::object(mapValues(call.runtime, as<Map>(call[0]))); }

Value getOrElse(Call call) {
  const Value* place = mapFind(call.runtime, as<Map>(call[0]), call[1]);
  return place != nullptr ? *place : call[2];
}

constexpr auto kMapMethods = std::to_array<NativeInfo>({
    {"has", {kAny}, kBoolean, reads(Maps) | kAllocates, has, Intrinsic::Has},
    NativeInfo("remove", {kAny}, kAny, writes(Maps) | kAllocates, removeKey)
        .passing(Passes::ItemOut),
    NativeInfo("keys", {}, kList, reads(Maps) | kAllocates, keys).passing(Passes::KeysInNewList),
    NativeInfo("values", {}, kList, reads(Maps) | kAllocates, values)
        .passing(Passes::ItemsInNewList),
    NativeInfo("get", {kAny, kAny}, kAny, reads(Maps) | kAllocates, getOrElse, Intrinsic::Get)
        .passing(Passes::ItemOrLastArgumentOut),
});

} // namespace
} // namespace lox::library

std::span<const lox::NativeInfo> lox::mapMethods() { return library::kMapMethods; }
