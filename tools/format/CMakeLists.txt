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

loxc_compile_together(loxc_formatter 0)
loxc_compile_together(loxc_tool_format 0)
