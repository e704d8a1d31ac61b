add_library(loxc_frontend STATIC
  comments.cpp
  declarations.cpp
  diagnostic.cpp
  escapes.cpp
  exceptions.cpp
  expressions.cpp
  global_names.cpp
  hints.cpp
  imbalance.cpp
  imports.cpp
  literals.cpp
  modules.cpp
  outline.cpp
  parse_trace.cpp
  parser.cpp
  scanner.cpp
  scopes.cpp
  source.cpp
  spelling.cpp
  statements.cpp
  token_stream.cpp
  variables.cpp)
target_link_libraries(loxc_frontend PRIVATE fmt::fmt-header-only)
loxc_compile_together(loxc_frontend 0)
