// The command line of `loxc --test`, parsed and checked.
#pragma once

#include "tools/common/tool.h"
#include "tools/test/pattern.h"

#include <optional>
#include <string>
#include <vector>

namespace lox::tools::test {

using Command = std::vector<std::string>;

struct Settings {
  std::string path;
  Command command;
  // A file with no expectations must agree with one of these.
  std::vector<Command> references;

  std::optional<unsigned> chapter;
  unsigned jobs = 1;
  double seconds = 10;
  std::string junitPath;
  std::optional<Pattern> ignoredErrors;
  bool listOnly = false;

  bool extended = false;
  std::string mode;
  std::string scratchPath;
};

// Throws a Failure.
void readSettings(Words words, Settings& settings);

} // namespace lox::tools::test
