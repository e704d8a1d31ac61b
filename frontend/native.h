// Native functions that a plugin adds to the language, and all that they can do with values.
//
// This is part of the plugin interface, so it shows nothing of how values are kept. A native has
// only handles, and each keeps its value alive until the native returns.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace lox::native {

// Good only during the call that gave it: using it in a later one is a run-time error. `Value{}` is
// nil, in any call.
enum class Value : std::uint64_t {};

// Other is anything that a native can only pass on, such as a function or an instance.
enum class Type : std::uint8_t { Nil, Boolean, Number, String, List, Map, Other };

// What a native may do, besides fail and make new values. Optimised code keeps what these leave
// alone, and may repeat a call that changes nothing. The lists and maps that a call has made itself
// do not count; touching any other without the effect is a run-time error.
enum class Effects : std::uint32_t {
  None = 0,
  ReadsCollections = 1,
  ChangesCollections = 3, // And reads them.
  Outside = 4,            // It uses files, the clock, output, or state of the plugin's own.
  All = 7,
};

constexpr Effects operator|(Effects left, Effects right) {
  return static_cast<Effects>(static_cast<std::uint32_t>(left) | static_cast<std::uint32_t>(right));
}

// One call of a native, for use on the thread that made it. A member that is given a value of the
// wrong type, or runs out of heap, ends the call as `fail` does.
class Call {
public:
  // Raises a run-time error, which `try` can catch. It leaves the native by an exception; one that
  // is caught and dropped still counts. Letting a std::exception out is the same as `fail(what())`.
  [[noreturn]] void fail(std::string_view message) {
    raise(message);
    __builtin_unreachable();
  }

  virtual Value argument(std::size_t index) = 0; // From 0.
  virtual Type typeOf(Value value) = 0;

  virtual bool isTruthy(Value value) = 0;
  virtual double asNumber(Value value) = 0;
  // Any bytes, with no NUL after them. They last until the native returns.
  virtual std::string_view asString(Value value) = 0;

  virtual Value boolean(bool truth) = 0;
  virtual Value number(double number) = 0;
  virtual Value string(std::string_view bytes) = 0;
  virtual Value list() = 0; // New, and empty.
  virtual Value map() = 0;

  // Of a list or a map, as Lox's `len(x)`, `x[key]` and `x[key] = item`.
  virtual std::size_t size(Value collection) = 0;
  virtual Value get(Value collection, Value key) = 0;
  virtual void set(Value collection, Value key, Value item) = 0;
  virtual void append(Value list, Value item) = 0;
  virtual bool has(Value map, Value key) = 0;
  virtual Value keys(Value map) = 0; // A new list.

  // Writes to standard output, in order with what the program prints. It needs Effects::Outside.
  virtual void write(std::string_view text) = 0;

protected:
  ~Call() = default;

private:
  virtual void raise(std::string_view message) = 0;
};

struct Function {
  std::string_view name; // Of the global that holds it.
  std::string_view summary;
  std::uint8_t arity = 0;
  Effects effects = Effects::All;
  Value (*run)(Call&) = nullptr;
};

} // namespace lox::native
