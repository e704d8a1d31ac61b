# The libFuzzer targets, `loxc-fuzz` and `loxc-fuzz-format`. `all` builds neither.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR LOXC_SANITIZE)
  return()
endif()

set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)

# Makes TARGET_fuzz, an instrumented copy of those sources of `target` that match `pattern`.
function(instrument target pattern)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX ${pattern})
  list(TRANSFORM sources PREPEND ${folder}/)
  add_library(${target}_fuzz OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(${target}_fuzz PRIVATE loxc_fuzz_settings)
  set_target_properties(${target}_fuzz PROPERTIES UNITY_BUILD ON EXPORT_COMPILE_COMMANDS OFF)
endfunction()

add_library(loxc_fuzz_settings INTERFACE)
target_compile_options(loxc_fuzz_settings INTERFACE
  ${sanitizers} -O1 -UNDEBUG -Wno-missing-field-initializers)
target_link_options(loxc_fuzz_settings INTERFACE ${sanitizers})
target_link_libraries(loxc_fuzz_settings INTERFACE fmt::fmt-header-only)

instrument(loxc_frontend ".")
instrument(loxc_formatter ".")
add_executable(loxc-fuzz-format EXCLUDE_FROM_ALL formatter.cpp)
target_link_libraries(loxc-fuzz-format PRIVATE
  loxc_fuzz_settings loxc_frontend_fuzz loxc_formatter_fuzz)

if(NOT TARGET loxc_llvm)
  return()
endif()

find_package(LLVM CONFIG REQUIRED QUIET)
target_include_directories(loxc_fuzz_settings SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
instrument(loxc_ast "printers|tree_builder")
instrument(loxc_bytecode "^(bulk_memory|chunk|debug/recorder|disassembler|emitter|verify/bytecode)")
instrument(loxc_llvm "^(ir/|inference/|optimiser/|aot/image_)")
add_executable(loxc-fuzz EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(loxc-fuzz PRIVATE loxc_fuzz_settings loxc_frontend_fuzz loxc_ast_fuzz
  loxc_bytecode_fuzz loxc_llvm_fuzz loxc_runtime loxc_support LLVMTransformUtils)
