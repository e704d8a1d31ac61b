# Each row of tools.def is a folder here, and a program that loxc hands its command line to.

find_package(nlohmann_json 3 REQUIRED)

add_custom_target(loxc_tools)

# loxc_add_tool(NAME SOURCE...): the target loxc_tool_NAME, which is what `loxc --NAME` runs.
function(loxc_add_tool name)
  set(target loxc_tool_${name})
  add_executable(${target} ${ARGN})
  loxc_exhaustive_switches(${target})
  target_link_libraries(${target} PRIVATE loxc_tools_common)
  set_target_properties(${target} PROPERTIES
    OUTPUT_NAME loxc-${name}
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${LOXC_TOOL_DIR})
  install(TARGETS ${target} RUNTIME DESTINATION ${LOXC_TOOL_DIR})
  add_dependencies(loxc_tools ${target})
endfunction()

add_subdirectory(check)
add_subdirectory(common)
add_subdirectory(protocol)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS tools.def)
file(READ tools.def table)
string(REGEX MATCHALL "\nLOXC_TOOL\\([a-z]+" rows "${table}")
foreach(row IN LISTS rows)
  string(REGEX MATCH "[a-z]+$" name "${row}")
  add_subdirectory(${name})
endforeach()
