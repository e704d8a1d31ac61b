find_package(Threads REQUIRED)

# The protocol's side, which knows nothing of Lox, and so can be fuzzed alone.
add_library(loxc_dap_adapter STATIC
  adapter.cpp
  fields.cpp
  inbox.cpp
  requests.cpp)
loxc_exhaustive_switches(loxc_dap_adapter)
target_link_libraries(loxc_dap_adapter PUBLIC loxc_tools_protocol Threads::Threads)

loxc_add_tool(dap
  atlas.cpp
  breakpoints.cpp
  console.cpp
  inspector.cpp
  literal.cpp
  main.cpp
  previews.cpp
  program.cpp)
target_link_libraries(loxc_tool_dap PRIVATE loxc_dap_adapter loxc_bytecode loxc_driver)

# The time goes in the VM, so these are built to be quick to compile.
foreach(target loxc_dap_adapter loxc_tool_dap)
  loxc_compile_together(${target} 0)
  loxc_optimise(${target} -O1)
endforeach()
