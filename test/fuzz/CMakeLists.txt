# The libFuzzer targets. They link the product's own libraries, so only a build by clang with
# AddressSanitizer has them. `fuzzers` builds them; `all` does not.

if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang" OR NOT LOXC_SANITIZE MATCHES address)
  return()
endif()

add_custom_target(fuzzers)

# add_fuzzer(NAME SOURCE TARGET...): the fuzzer is guided by the branches that those targets take.
# Counting them costs the other tests little. To trace comparisons too, add fuzzer-no-link to
# LOXC_SANITIZE.
function(add_fuzzer name source)
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  loxc_optimise(${name} -O1)
  target_link_options(${name} PRIVATE -fsanitize=fuzzer LINKER:--gc-sections)
  target_link_libraries(${name} PRIVATE ${ARGN} fmt::fmt-header-only)
  foreach(target IN LISTS ARGN)
    target_compile_options(${target} PRIVATE -fsanitize-coverage=inline-8bit-counters,pc-table)
  endforeach()
  add_dependencies(fuzzers ${name})
endfunction()

add_fuzzer(loxc-fuzz-format formatter.cpp loxc_formatter loxc_frontend)
add_fuzzer(loxc-fuzz-lsp lsp/fuzzer.cpp loxc_lsp_server loxc_check loxc_tools_protocol)
# It has no VM, and so can run nothing.
add_fuzzer(loxc-fuzz-dap dap/fuzzer.cpp loxc_dap_adapter)
if(TARGET loxc_llvm)
  add_fuzzer(loxc-fuzz fuzzer.cpp loxc_ast loxc_bytecode loxc_llvm)
  target_link_libraries(loxc-fuzz PRIVATE loxc_support)
  target_compile_options(loxc-fuzz PRIVATE -Wno-missing-field-initializers)
endif()
