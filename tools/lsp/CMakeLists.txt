loxc_add_tool(lsp
  completion.cpp
  diagnostics.cpp
  documents.cpp
  formatting.cpp
  lifecycle.cpp
  main.cpp
  meanings.cpp
  navigation.cpp
  outline.cpp
  positions.cpp
  rename.cpp
  request.cpp
  search.cpp
  server.cpp
  surrogates.cpp
  uri.cpp
  workspace.cpp)
target_compile_definitions(loxc_tool_lsp PRIVATE LOXC_VERSION="${PROJECT_VERSION}")
target_link_libraries(loxc_tool_lsp PRIVATE loxc_check loxc_driver loxc_formatter loxc_tools_protocol)
# Its time goes in the frontend, so it is built to be quick to compile, with the JSON header read once.
set_target_properties(loxc_tool_lsp PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(loxc_tool_lsp PRIVATE $<$<CONFIG:Release>:-O1>)
