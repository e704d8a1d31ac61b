// The answers to requests about a document, each in the file that is named beside it.
#pragma once

#include "tools/lsp/request.h"

namespace lox::tools::lsp {

Json definition(const Request& request);     // navigation.cpp
Json references(const Request& request);     // navigation.cpp
Json hover(const Request& request);          // navigation.cpp
Json prepareRename(const Request& request);  // rename.cpp
Json rename(const Request& request);         // rename.cpp
Json completion(const Request& request);     // completion.cpp
Json documentSymbol(const Request& request); // outline.cpp
Json formatting(const Request& request);     // formatting.cpp

// The errors and warnings of the main file. An import's first error is shown on its path.
Json diagnosticsOf(const check::Program& program, const Workspace& workspace,
                   const Abilities& client); // diagnostics.cpp

} // namespace lox::tools::lsp
