# Compiler settings that every target shares.

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

option(LOXC_WERROR "Treat warnings as errors" OFF)
set(LOXC_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

find_program(LOXC_CCACHE ccache)
if(LOXC_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  # Without these it caches nothing that uses a precompiled header.
  set(CMAKE_CXX_COMPILER_LAUNCHER
    ${CMAKE_COMMAND} -E env CCACHE_SLOPPINESS=pch_defines,time_macros ${LOXC_CCACHE})
  add_compile_options("$<$<COMPILE_LANG_AND_ID:CXX,Clang>:SHELL:-Xclang -fno-pch-timestamp>")
endif()

include_directories(${PROJECT_SOURCE_DIR})

# A fused multiply-add rounds once where the backends must all round twice.
add_compile_options(-Wall -Wextra -Werror=switch -ffp-contract=off -fno-semantic-interposition)
if(LOXC_WERROR)
  add_compile_options(-Werror)
endif()
if(LOXC_SANITIZE)
  add_compile_options(-fsanitize=${LOXC_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${LOXC_SANITIZE})
endif()

# Makes it an error for a switch in `target` to leave out an enumerator, even if it has a default.
# This holds with or without LOXC_WERROR.
function(loxc_exhaustive_switches target)
  target_compile_options(${target} PRIVATE -Werror=switch-enum)
endfunction()

# Compiles the target's sources `batch` at a time, or all as one file for 0. Most of the time that a
# file takes goes on the headers, and on templates that its neighbours instantiate too. Names in
# the anonymous namespaces of such a target must not clash.
function(loxc_compile_together target batch)
  if(NOT CMAKE_UNITY_BUILD)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE ${batch})
  endif()
endfunction()

# For a target whose own speed matters little: it gets `level` in a release. Under a sanitizer,
# optimising it would take longer than its tests do.
function(loxc_optimise target level)
  if(LOXC_SANITIZE)
    set(level -O0)
  endif()
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:${level}>)
endfunction()

# For a target whose files stay apart, so that an executable links only those that it needs.
function(loxc_precompile_library target)
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE <algorithm> <chrono> <deque> <functional> <map>
      <memory> <optional> <span> <string> <unordered_map> <vector>)
  endif()
endfunction()

# For a source that calls generated code, which lacks the signature that clang's UBSan reads before a
# function.
function(loxc_calls_generated_code source)
  if(LOXC_SANITIZE AND CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -fno-sanitize=function)
  endif()
endfunction()
