// --emit=tokens and --emit=parse-trace, which show stages that come before any backend.
#pragma once

#include "frontend/parser.h"
#include "frontend/plugin.h"

#include <string>
#include <string_view>
#include <vector>

namespace lox::driver {

// Lists these formats in the registry. It has no session to start.
const Backend& frontendViews();

// A view is of most use on a program that is wrong, so it has text even when it has errors.
struct View {
  std::string text;
  std::vector<Diagnostic> errors;
};

View renderView(std::string_view format, const Source& source, ParseOptions options);

} // namespace lox::driver
