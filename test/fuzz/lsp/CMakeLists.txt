# The libFuzzer target for the language server. `loxc-fuzz-lsp` builds it; `all` does not.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR LOXC_SANITIZE)
  return()
endif()

find_package(nlohmann_json 3 REQUIRED)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)

add_library(loxc_lsp_fuzz_settings INTERFACE)
target_compile_definitions(loxc_lsp_fuzz_settings INTERFACE LOXC_VERSION="" _GLIBCXX_ASSERTIONS)
target_compile_options(loxc_lsp_fuzz_settings INTERFACE ${sanitizers} -O0 -UNDEBUG)
target_link_options(loxc_lsp_fuzz_settings INTERFACE ${sanitizers})
target_link_libraries(loxc_lsp_fuzz_settings INTERFACE
  fmt::fmt-header-only nlohmann_json::nlohmann_json)

add_executable(loxc-fuzz-lsp EXCLUDE_FROM_ALL)
set_target_properties(loxc-fuzz-lsp PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(loxc-fuzz-lsp PRIVATE loxc_lsp_fuzz_settings loxc_formatter loxc_driver)

# Sets `result` to the sources of the targets, without any main.
function(sources_of result)
  set(all)
  foreach(target IN LISTS ARGN)
    get_target_property(folder ${target} SOURCE_DIR)
    get_target_property(sources ${target} SOURCES)
    list(REMOVE_ITEM sources main.cpp)
    list(TRANSFORM sources PREPEND ${folder}/)
    list(APPEND all ${sources})
  endforeach()
  set(${result} ${all} PARENT_SCOPE)
endfunction()

# Two unoptimised files, so that it is quick to build.
sources_of(server loxc_tools_protocol loxc_check loxc_tool_lsp)
target_sources(loxc-fuzz-lsp PRIVATE ${server} fuzzer.cpp)
sources_of(frontend loxc_frontend)
add_library(loxc_lsp_fuzz_frontend OBJECT EXCLUDE_FROM_ALL ${frontend})
target_link_libraries(loxc_lsp_fuzz_frontend PRIVATE loxc_lsp_fuzz_settings)
set_target_properties(loxc_lsp_fuzz_frontend PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(loxc-fuzz-lsp PRIVATE loxc_lsp_fuzz_frontend)
set_target_properties(loxc-fuzz-lsp loxc_lsp_fuzz_frontend PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
