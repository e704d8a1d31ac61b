add_library(loxc_tools_protocol STATIC
  framing.cpp
  json.cpp)
target_link_libraries(loxc_tools_protocol PUBLIC nlohmann_json::nlohmann_json)
add_dependencies(loxc_tools_protocol loxc_layers)
loxc_optimise(loxc_tools_protocol -O1)
loxc_compile_together(loxc_tools_protocol 0)
