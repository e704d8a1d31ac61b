add_library(loxc_tools_common STATIC
  flags.cpp
  tool.cpp)
target_compile_definitions(loxc_tools_common PRIVATE
  LOXC_PLUGIN_DIR="${LOXC_PLUGIN_DIR}"
  LOXC_TOOL_DIR="${LOXC_TOOL_DIR}")
target_link_libraries(loxc_tools_common PUBLIC fmt::fmt-header-only PRIVATE loxc_frontend loxc_runtime)
add_dependencies(loxc_tools_common loxc_layers)
loxc_compile_together(loxc_tools_common 0)
loxc_optimise(loxc_tools_common -O1)
