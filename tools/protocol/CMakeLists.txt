add_library(loxc_tools_protocol STATIC
  framing.cpp
  json.cpp)
target_link_libraries(loxc_tools_protocol PUBLIC nlohmann_json::nlohmann_json)
add_dependencies(loxc_tools_protocol loxc_layers)
target_compile_options(loxc_tools_protocol PRIVATE $<$<CONFIG:Release>:-O1>)
