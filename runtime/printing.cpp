#include "runtime/printing.h"

#include "runtime/function.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <fmt/compile.h>

#include <cmath>
#include <unordered_set>

namespace lox {
namespace {

std::string_view classNameOf(const Runtime& runtime, const Object* instance) {
  return runtime.shapes[instance->shape].info->name->text;
}

// Walks nested lists and maps with a stack of its own, so their depth does not matter.
class Printer {
public:
  explicit Printer(Runtime& runtime) : runtime_(runtime) {}

  std::string run(Value value) && {
    visit(value);
    while (!open_.empty()) {
      step();
      // Shared sublists can make the text far larger than the data.
      requireRoomForText(runtime_, text_.size());
    }
    // The open containers are in malloc'd memory; this keeps their root on the stack until here.
    [[maybe_unused]] const volatile std::uint64_t root = value.bits();
    return std::move(text_);
  }

private:
  struct Open {
    Object* container;
    std::span<const Value> items;
    std::uint32_t next = 0;
    bool any = false;
  };

  void step() {
    Open& top = open_.back();
    const bool isMap = Map::matches(top.container->shape);
    if (top.next == top.items.size()) {
      text_ += isMap ? '}' : ']';
      isOpen_.erase(top.container);
      open_.pop_back();
      return;
    }
    const Value item = top.items[top.next++];
    if (item.isUndefined()) { // A removed key.
      ++top.next;
      return;
    }
    if (std::exchange(top.any, true)) text_ += isMap && top.next % 2 == 0 ? ": " : ", ";
    visit(item);
  }

  void enter(Object* container, std::span<const Value> items, std::string_view whenOpen) {
    if (!isOpen_.insert(container).second) {
      text_ += whenOpen;
      return;
    }
    text_ += whenOpen.front();
    open_.push_back({container, items});
  }

  void visit(Value value) {
    if (value.isNumber()) {
      text_ += numberToString(value.asNumber(), runtime_.options.clox);
    } else if (value.isShortString()) {
      quote(value);
    } else if (value.isObject()) {
      visitObject(value.asObject());
    } else if (value.isBoolean()) {
      text_ += value.isFalsey() ? "false" : "true";
    } else {
      text_ += "nil";
    }
  }

  void quote(Value string) {
    const Text text(runtime_, string);
    text_.append("\"").append(text.view()).append("\"");
  }

  void visitObject(Object* object) {
    withLayout(object, [this](auto& layout) { show(layout); });
  }

  // One for each kind of object.
  void show(HeapString& string) { quote(Value::object(&string)); }
  void show(List& list) { enter(&list, list.all(), "[...]"); }
  void show(Map& map) { enter(&map, {map.entries->items(), map.entries->size}, "{...}"); }
  void show(Closure& closure) {
    const std::string_view name = closure.function->name;
    text_ += name.empty() ? "<script>" : "<fn " + std::string(name) + ">";
  }
  void show(BoundMethod& bound) { visitObject(bound.method); }
  void show(Native&) { text_ += "<native fn>"; }
  void show(Class& klass) { text_ += klass.name->text; }
  void show(Instance& instance) {
    text_.append(classNameOf(runtime_, &instance)).append(" instance");
  }
  template <class Internal>
    requires(infoOf(Internal::kKind).type == types::kInternal)
  void show(Internal&) {
    text_.append("<").append(infoOf(Internal::kKind).name).append(">");
  }

  Runtime& runtime_;
  std::string text_;
  std::vector<Open> open_;
  std::unordered_set<const Object*> isOpen_;
};

} // namespace

std::string numberToString(double number, bool clox) {
  if (std::isnan(number)) return "nan";
  // Each format writes a whole number below its limit as its digits, and integers format faster.
  constexpr double kPlainDigitsBelow = 1e15;
  constexpr double kMillion = 1e6;
  if (number > 0 && number < (clox ? kMillion : kPlainDigitsBelow) &&
      static_cast<double>(static_cast<std::int64_t>(number)) == number)
    return fmt::format_int(static_cast<std::int64_t>(number)).str();
  return clox ? fmt::format(FMT_COMPILE("{:g}"), number) : fmt::format(FMT_COMPILE("{}"), number);
}

std::string numberToFixed(double number, int digits) {
  if (!std::isfinite(number)) return numberToString(number, /*clox=*/false);
  // A fraction with n binary places has exactly n decimal ones, the last of which is a 5.
  const bool isHalf = std::abs(std::fmod(std::ldexp(number, digits + 1), 2)) == 1;
  if (!isHalf) return fmt::format(FMT_COMPILE("{:.{}f}"), number, digits);
  if (digits == 0) return numberToFixed(std::round(number), 0);
  // Before that 5 is a 2 or a 7, so adding one never carries.
  std::string text = numberToFixed(number, digits + 1);
  text.pop_back();
  ++text.back();
  return text;
}

std::string quoted(Runtime& runtime, Value value) { return Printer(runtime).run(value); }

std::string toString(Runtime& runtime, Value value) {
  if (is<Cell>(value)) value = as<Cell>(value)->value;
  if (value.isNumber()) return numberToString(value.asNumber(), runtime.options.clox);
  if (!isString(value)) return quoted(runtime, value);
  const Text text(runtime, value);
  return std::string(text.view());
}

void write(Runtime& runtime, Value value) {
  if (!isString(value)) return runtime.streams.write(toString(runtime, value));
  const Text text(runtime, value);
  runtime.streams.write(text.view());
}

void print(Runtime& runtime, Value value) {
  write(runtime, value);
  runtime.streams.write("\n");
}

std::string_view typeName(Value value) {
  if (value.isNumber()) return "number";
  if (isString(value)) return "string";
  if (!value.isObject()) return value.isBoolean() ? "boolean" : "nil";
  return infoOf(value.asObject()->kind()).name;
}

std::string describeType(const Runtime& runtime, Value value) {
  if (value.isNil()) return "nil";
  if (is<Instance>(value))
    return "an instance of " + std::string(classNameOf(runtime, value.asObject()));
  return "a " + std::string(typeName(value));
}

} // namespace lox
