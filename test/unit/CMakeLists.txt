# GoogleTest covers what a Lox program cannot reach. `unit-tests` builds it; `all` does not.

find_package(GTest QUIET)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT GTest_FOUND OR NOT sources)
  message(STATUS "The unit tests are off: they need GoogleTest (libgtest-dev)")
  return()
endif()

add_executable(loxc-unit EXCLUDE_FROM_ALL ${sources})
target_link_libraries(loxc-unit PRIVATE loxc_bytecode loxc_frontend loxc_runtime loxc_tools_protocol
  GTest::gtest_main)
loxc_compile_together(loxc-unit 0)
target_compile_options(loxc-unit PRIVATE -O0)
add_dependencies(unit-tests loxc-unit)
