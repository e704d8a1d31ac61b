add_library(loxc_frontend STATIC
  declarations.cpp
  diagnostic.cpp
  expressions.cpp
  hints.cpp
  imbalance.cpp
  parse_trace.cpp
  parser.cpp
  scanner.cpp
  scopes.cpp
  source.cpp
  spelling.cpp
  statements.cpp
  token_stream.cpp)
target_link_libraries(loxc_frontend PRIVATE fmt::fmt-header-only)
