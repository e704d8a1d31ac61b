// Which tests of Crafting Interpreters an interpreter should pass at the end of each chapter.
#pragma once

#include "tools/test/expectation.h"

#include <string_view>

namespace lox::tools::test {

inline constexpr std::string_view kChaptersWithTests = "4, 6 to 13 (jlox) or 17 to 30 (clox)";

bool hasTests(unsigned chapter);
// Whether that chapter's clox is one that `loxc --chapter` can be.
bool readsOneExpression(unsigned chapter);
Interpreter interpreterOf(unsigned chapter);

// A test is known by its own name and its folder's, so any part of the suite can be run from any
// place. One that is not the book's applies as soon as there are statements.
bool appliesAfter(unsigned chapter, std::string_view folder, std::string_view file);

} // namespace lox::tools::test
