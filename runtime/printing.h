// Values as text.
#pragma once

#include "runtime/value.h"

#include <string>
#include <string_view>

namespace lox {

class Runtime;

// What `print` writes, without the newline. A Cell gives what it holds.
std::string toString(Runtime& runtime, Value value);
// The same, except that a string is in quotes, as it is inside a list.
std::string quoted(Runtime& runtime, Value value);
std::string numberToString(double number, bool clox);
// With that many digits after the point. As with `round`, an exact half goes away from zero.
std::string numberToFixed(double number, int digits);

// Writes toString's text to the program's output.
void write(Runtime& runtime, Value value);
void print(Runtime& runtime, Value value); // With a newline.

// What `type` returns.
std::string_view typeName(Value value);
// For error messages: "a number", "nil", "an instance of Point".
std::string describeType(const Runtime& runtime, Value value);

} // namespace lox
