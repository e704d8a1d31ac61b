# What formatter.h declares, for the language server too.
add_library(loxc_formatter STATIC
  breaks.cpp
  encoding.cpp
  formatter.cpp
  lines.cpp
  pieces.cpp
  places.cpp
  roles.cpp)
target_link_libraries(loxc_formatter PUBLIC loxc_frontend)

loxc_add_tool(format main.cpp replace.cpp)
target_link_libraries(loxc_tool_format PRIVATE loxc_formatter loxc_driver)

# The files are small, so most of the time to compile them would go on the same headers.
set_target_properties(loxc_formatter loxc_tool_format PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
