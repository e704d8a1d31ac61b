// A tool's own flags, with the help and the errors that follow from them.
//
// The forms are the driver's, which bash completion relies on. CLI11 is not used because it takes
// longer to compile than a whole tool.
#pragma once

#include "tools/common/tool.h"

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace lox::tools {

struct Flag {
  std::string_view name;  // With its dashes.
  std::string_view value; // What the help calls its value, as in N or lox|clox. Empty if none.
  std::string_view help;
  std::function<void(const std::string& value)> action;
};

class FlagTable {
public:
  // `usage` opens the help, and has no newline at its end.
  FlagTable(std::string_view usage, std::vector<Flag> flags);

  // Acts on the flags that begin `words`, and returns the rest, without any `--` that ended them.
  // A wrong flag throws a Failure. --help prints, and throws one with no message and status 0.
  [[nodiscard]] Words take(Words words) const;

private:
  [[nodiscard]] const Flag& named(std::string_view name) const;
  [[nodiscard]] std::string help() const;

  std::string_view usage_;
  std::vector<Flag> flags_;
};

} // namespace lox::tools
