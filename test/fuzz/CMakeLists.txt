# The libFuzzer target. `loxc-fuzz` builds it; `all` does not.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR NOT TARGET loxc_llvm OR LOXC_SANITIZE)
  return()
endif()

find_package(LLVM CONFIG REQUIRED QUIET)
set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)

# Links an instrumented copy of those sources of `target` that match `pattern`.
function(instrument target pattern)
  get_target_property(folder ${target} SOURCE_DIR)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX ${pattern})
  list(TRANSFORM sources PREPEND ${folder}/)
  add_library(${target}_fuzz OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(${target}_fuzz PRIVATE loxc_fuzz_settings)
  set_target_properties(${target}_fuzz PROPERTIES UNITY_BUILD ON EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(loxc-fuzz PRIVATE ${target}_fuzz)
endfunction()

add_library(loxc_fuzz_settings INTERFACE)
target_compile_options(loxc_fuzz_settings INTERFACE
  ${sanitizers} -O1 -UNDEBUG -Wno-missing-field-initializers)
target_include_directories(loxc_fuzz_settings SYSTEM INTERFACE ${LLVM_INCLUDE_DIRS})
target_link_options(loxc_fuzz_settings INTERFACE ${sanitizers})
target_link_libraries(loxc_fuzz_settings INTERFACE fmt::fmt-header-only)

add_executable(loxc-fuzz EXCLUDE_FROM_ALL fuzzer.cpp)
target_link_libraries(loxc-fuzz PRIVATE loxc_fuzz_settings loxc_runtime loxc_support LLVMTransformUtils)
instrument(loxc_frontend ".")
instrument(loxc_ast "printers|tree_builder")
instrument(loxc_bytecode "^(bulk_memory|chunk|debug/recorder|disassembler|emitter|verify/bytecode)")
instrument(loxc_llvm "^(ir/|inference/|optimiser/|aot/image_)")
