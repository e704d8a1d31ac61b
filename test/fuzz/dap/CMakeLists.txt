# The libFuzzer target for the debug adapter's messages. `loxc-fuzz-dap` builds it; `all` does not.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR LOXC_SANITIZE)
  return()
endif()

find_package(nlohmann_json 3 REQUIRED)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)

# One file, so that it is quick to build. It has no VM, and so can run nothing.
add_library(loxc_dap_fuzz OBJECT EXCLUDE_FROM_ALL)
foreach(target loxc_tools_protocol loxc_dap_adapter)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(TRANSFORM sources PREPEND ${folder}/)
  target_sources(loxc_dap_fuzz PRIVATE ${sources})
endforeach()
set_target_properties(loxc_dap_fuzz PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(loxc_dap_fuzz PUBLIC ${sanitizers} -O1 -UNDEBUG)
target_link_options(loxc_dap_fuzz PUBLIC ${sanitizers})
target_link_libraries(loxc_dap_fuzz PUBLIC nlohmann_json::nlohmann_json)

add_executable(loxc-fuzz-dap EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(loxc-fuzz-dap PRIVATE loxc_dap_fuzz)
