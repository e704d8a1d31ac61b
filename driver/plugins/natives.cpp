#include "driver/plugins/natives.h"

#include "frontend/emitter.h"
#include "runtime/errors.h"
#include "runtime/list.h"
#include "runtime/map.h"
#include "runtime/natives.h"
#include "runtime/operations.h"
#include "runtime/printing.h"
#include "runtime/strings.h"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <forward_list>
#include <limits>
#include <unordered_set>

namespace lox::driver {
namespace {

using Handle = native::Value;
using Declared = native::Effects;

struct PluginNative : NativeInfo {
  native::Function function;
};

bool includes(Declared declared, Declared wanted) { return (declared | wanted) == declared; }

Effects effectsOf(Declared declared) {
  using namespace effects;
  Effects all = kAllocates;
  if (includes(declared, Declared::ReadsCollections)) all = all | reads(ListSizes, ListItems, Maps);
  if (includes(declared, Declared::ChangesCollections))
    all = all | writes(ListSizes, ListItems, Maps);
  if (includes(declared, Declared::Outside)) all = all | writes(Outside);
  return all;
}

// It must be on the native stack, where the collector finds what it holds.
class PluginCall final : public native::Call {
public:
  explicit PluginCall(const NativeCall& call)
      : call_(call), runtime_(call.runtime),
        function_(static_cast<const PluginNative&>(call.info()).function) {}

  Value run();

  Handle argument(std::size_t index) override {
    if (index >= function_.arity) blame("asked for an argument that it does not take");
    return handleAt(index);
  }
  native::Type typeOf(Handle handle) override;

  bool isTruthy(Handle handle) override { return !valueOf(handle).isFalsey(); }
  double asNumber(Handle handle) override {
    return expect(handle, types::kNumber, "a number").asNumber();
  }
  std::string_view asString(Handle handle) override;

  Handle boolean(bool truth) override { return keep(Value::boolean(truth)); }
  Handle number(double number) override {
    // Some NaNs have the bits of other values.
    return keep(Value::number(std::isnan(number) ? kPlainNan : number));
  }
  Handle string(std::string_view bytes) override { return keep(makeString(runtime_, bytes)); }
  Handle list() override { return keepOwn(makeEmptyList(runtime_)); }
  Handle map() override { return keepOwn(makeMap(runtime_)); }

  std::size_t size(Handle handle) override {
    const Value value = collection(handle, Declared::ReadsCollections);
    return is<List>(value) ? as<List>(value)->size : as<Map>(value)->size;
  }
  Handle get(Handle handle, Handle key) override {
    return keep(getIndex(runtime_, collection(handle, Declared::ReadsCollections), valueOf(key)));
  }
  void set(Handle handle, Handle key, Handle item) override {
    const Value value = collection(handle, Declared::ChangesCollections);
    setIndex(runtime_, value, valueOf(key), valueOf(item));
  }
  void append(Handle handle, Handle item) override {
    const Value value = allow(expect(handle, types::kList, "a list"), Declared::ChangesCollections);
    lox::append(runtime_, as<List>(value), valueOf(item));
  }
  bool has(Handle handle, Handle key) override {
    Map* map = mapToRead(handle);
    return mapHas(runtime_, map, valueOf(key));
  }
  Handle keys(Handle handle) override { return keepOwn(mapKeys(runtime_, mapToRead(handle))); }

  void write(std::string_view text) override {
    if (!includes(function_.effects, Declared::Outside))
      blame("wrote output, and does not declare that effect");
    runtime_.streams.write(text);
  }

private:
  static constexpr double kPlainNan = std::numeric_limits<double>::quiet_NaN();
  // A handle is the number of its call, and then a place: first the arguments, then what is kept.
  static constexpr int kPlaceBits = 32;

  [[noreturn]] void raise(std::string_view message) override {
    lox::raise(runtime_, ErrorId::NativeFailed, {message},
               fmt::format("{}() comes from a plugin", function_.name));
  }
  [[noreturn]] void blame(std::string_view fault) {
    raise(fmt::format("{}() {}.", function_.name, fault));
  }

  [[nodiscard]] Handle handleAt(std::size_t place) const {
    return Handle{(std::uint64_t{number_} << kPlaceBits) + place + 1};
  }
  [[nodiscard]] std::uint64_t placeOf(Handle handle) const {
    return static_cast<std::uint64_t>(handle) - static_cast<std::uint64_t>(handleAt(0));
  }
  Handle keep(Value value);
  Handle keepOwn(Object* collection);
  Value valueOf(Handle handle);
  Value expect(Handle handle, Types types, std::string_view wanted);
  Value allow(Value collection, Declared effect);
  Value collection(Handle handle, Declared effect) {
    return allow(expect(handle, types::kList | types::kMap, "a list or a map"), effect);
  }
  Map* mapToRead(Handle handle) {
    return as<Map>(allow(expect(handle, types::kMap, "a map"), Declared::ReadsCollections));
  }

  // Not the runtime's, because a plugin's variables outlive that.
  static inline std::uint32_t callCount = 0;

  const NativeCall& call_;
  Runtime& runtime_;
  const native::Function& function_;
  std::uint32_t number_ = ++callCount;
  std::size_t keptCount_ = 0;
  std::array<Value, 16> firstKept_{};
  List* laterKept_ = nullptr;
  std::forward_list<Text> shortTexts_;    // A short string's bytes have no address of their own.
  std::unordered_set<const Object*> own_; // The lists and maps that this call has made.
};

Value PluginCall::run() {
  // Once the outcome is set the run must stop, whatever the plugin has done with that exception.
  const auto passOnStop = [&] {
    if (runtime_.outcome.end != Outcome::End::Finished) throw Stop{};
  };
  Handle result{};
  try {
    result = function_.run(*this);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    passOnStop();
    raise(error.what());
  } catch (...) {
    passOnStop();
    blame("threw something that is not a std::exception");
  }
  passOnStop();
  return valueOf(result);
}

native::Type PluginCall::typeOf(Handle handle) {
  const Value value = valueOf(handle);
  if (value.isNil()) return native::Type::Nil;
  if (value.isBoolean()) return native::Type::Boolean;
  if (value.isNumber()) return native::Type::Number;
  if (isString(value)) return native::Type::String;
  if (is<List>(value)) return native::Type::List;
  return is<Map>(value) ? native::Type::Map : native::Type::Other;
}

std::string_view PluginCall::asString(Handle handle) {
  const Value value = expect(handle, types::kString, "a string");
  if (value.isShortString()) return shortTexts_.emplace_front(runtime_, value).view();
  const char* bytes = bytesOf(runtime_, as<HeapString>(value));
  // A comparison may point the string at other bytes, and it would no longer keep these.
  if (Slice::matches(value.asObject()->shape))
    keep(Value::object(runtime_.heap.objectAround(bytes)));
  return {bytes, lengthOf(value)};
}

Handle PluginCall::keep(Value value) {
  if (keptCount_ < firstKept_.size()) {
    firstKept_[keptCount_] = value;
  } else {
    if (laterKept_ == nullptr) laterKept_ = makeEmptyList(runtime_, firstKept_.size());
    lox::append(runtime_, laterKept_, value);
  }
  return handleAt(function_.arity + keptCount_++);
}

Handle PluginCall::keepOwn(Object* collection) {
  own_.insert(collection);
  return keep(Value::object(collection));
}

Value PluginCall::valueOf(Handle handle) {
  if (handle == Handle{}) return Value::nil();
  const std::uint64_t place = placeOf(handle);
  if (place < function_.arity) return call_[place + 1];
  const std::uint64_t kept = place - function_.arity;
  if (kept >= keptCount_) blame("used a value that is not from this call");
  return kept < firstKept_.size() ? firstKept_[kept] : laterKept_->items[kept - firstKept_.size()];
}

Value PluginCall::expect(Handle handle, Types types, std::string_view wanted) {
  const Value value = valueOf(handle);
  if (lox::typeOf(value).isWithin(types)) return value;
  if (placeOf(handle) < function_.arity) call_.reject(placeOf(handle) + 1, wanted);
  blame(fmt::format("needs {}, not {}", wanted, describeType(runtime_, value)));
}

Value PluginCall::allow(Value collection, Declared effect) {
  if (includes(function_.effects, effect) || own_.contains(collection.asObject()))
    return collection;
  blame(fmt::format("{} {}, and does not declare that effect",
                    effect == Declared::ReadsCollections ? "read" : "changed",
                    describeType(runtime_, collection)));
}

} // namespace

const NativeInfo& definePluginNative(Runtime& runtime, const native::Function& function) {
  // Binds the name by which the library and interpolations reach their own native, if there is one.
  runtime.symbols[std::string(kBuiltinPrefix).append(function.name)];
  const NativeInfo info(function.name, Parameters::ofAnyType(function.arity), types::kAny,
                        effectsOf(function.effects),
                        [](const NativeCall& call) { return PluginCall(call).run(); });
  const PluginNative& defined = *runtime.arena.make<PluginNative>(info, function);
  defineNative(runtime, defined);
  return defined;
}

} // namespace lox::driver
