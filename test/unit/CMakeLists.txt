# GoogleTest covers what a Lox program cannot reach. `unit-tests` builds it; `all` does not.

find_package(GTest QUIET)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
if(NOT GTest_FOUND OR NOT sources)
  message(STATUS "The unit tests are off: they need GoogleTest (libgtest-dev)")
  return()
endif()

add_executable(loxc-unit EXCLUDE_FROM_ALL ${sources})
target_link_libraries(loxc-unit PRIVATE GTest::gtest_main)
foreach(part frontend runtime backends/bytecode)
  if(EXISTS ${PROJECT_SOURCE_DIR}/${part}/CMakeLists.txt)
    get_directory_property(targets DIRECTORY ${PROJECT_SOURCE_DIR}/${part} BUILDSYSTEM_TARGETS)
    list(GET targets 0 library)
    target_link_libraries(loxc-unit PRIVATE ${library})
  endif()
endforeach()
add_dependencies(unit-tests loxc-unit)
