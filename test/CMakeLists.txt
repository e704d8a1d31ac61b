# Writes <build>/lit, which runs any test by its path in the source tree. See docs/testing.md.

find_package(Python3 QUIET COMPONENTS Interpreter)
find_program(LOXC_FILECHECK FileCheck HINTS ${LLVM_TOOLS_BINARY_DIR} /usr/lib/llvm-19/bin)
cmake_path(GET LOXC_FILECHECK PARENT_PATH llvm_tools)
find_path(LOXC_LIT_DIR lit.py HINTS ${llvm_tools}/../build/utils/lit)
if(NOT Python3_FOUND OR NOT LOXC_FILECHECK OR NOT LOXC_LIT_DIR)
  message(STATUS "The tests are off: they need Python 3, lit and FileCheck (llvm-19-tools)")
  return()
endif()

configure_file(harness/lit.site.cfg.py.in lit.site.cfg.py @ONLY)
configure_file(harness/lit.in ${PROJECT_BINARY_DIR}/lit @ONLY)

add_custom_target(unit-tests)
add_subdirectory(unit)
add_subdirectory(fuzz)
