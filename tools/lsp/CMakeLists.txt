add_library(loxc_lsp_server STATIC
  completion.cpp
  diagnostics.cpp
  documents.cpp
  formatting.cpp
  lifecycle.cpp
  meanings.cpp
  navigation.cpp
  outline.cpp
  positions.cpp
  rename.cpp
  request.cpp
  search.cpp
  server.cpp
  uri.cpp
  workspace.cpp)
target_compile_definitions(loxc_lsp_server PRIVATE LOXC_VERSION="${PROJECT_VERSION}")
target_link_libraries(loxc_lsp_server
  PUBLIC loxc_check loxc_driver loxc_formatter loxc_tools_protocol fmt::fmt-header-only)
loxc_exhaustive_switches(loxc_lsp_server)
# Its time goes in the frontend, so it is built to be quick to compile, with the JSON header read once.
loxc_compile_together(loxc_lsp_server 0)
loxc_optimise(loxc_lsp_server -O1)

loxc_add_tool(lsp main.cpp)
target_link_libraries(loxc_tool_lsp PRIVATE loxc_lsp_server)
loxc_optimise(loxc_tool_lsp -O0)
