find_package(CLI11 REQUIRED)

add_library(loxc_driver STATIC
  choice.cpp
  driver.cpp
  engine.cpp
  flags.cpp
  forecast.cpp
  frontend_views.cpp
  input.cpp
  late_flag.cpp
  options.cpp
  output.cpp
  plugins/library.cpp
  plugins/natives.cpp
  registry.cpp
  repl/entry.cpp
  repl/history_file.cpp
  repl/line_editor.cpp
  repl/repl.cpp
  repl/vocabulary.cpp
  report/advice.cpp
  report/json.cpp
  report/report.cpp
  report/reporter.cpp
  report/rich.cpp
  tools.cpp)
loxc_exhaustive_switches(loxc_driver)
loxc_compile_together(loxc_driver 14)
target_compile_definitions(loxc_driver PRIVATE
  LOXC_VERSION="${PROJECT_VERSION}"
  LOXC_PLUGIN_DIR="${LOXC_PLUGIN_DIR}"
  LOXC_TOOL_DIR="${LOXC_TOOL_DIR}")
target_link_libraries(loxc_driver
  PUBLIC loxc_frontend loxc_runtime
  PRIVATE loxc_check CLI11::CLI11 fmt::fmt-header-only ${CMAKE_DL_LIBS})
# The driver's code runs once, so what it costs is the pages and symbols that it adds to the start.
set_target_properties(loxc_driver PROPERTIES CXX_VISIBILITY_PRESET hidden)
loxc_optimise(loxc_driver -Os)
target_compile_options(loxc_driver PRIVATE -ffunction-sections)
# This one reads every token, and names them as nothing else in the driver does.
set_source_files_properties(forecast.cpp PROPERTIES
  COMPILE_OPTIONS $<$<CONFIG:Release>:-O2> SKIP_UNITY_BUILD_INCLUSION ON)

# Only main knows which backends are built in.
add_executable(loxc main.cpp)
target_link_libraries(loxc PRIVATE loxc_driver loxc_ast loxc_bytecode)

# Plugins take the runtime from the executable, so all of it must be there and exported.
set_target_properties(loxc PROPERTIES
  ENABLE_EXPORTS ON
  LINK_LIBRARY_OVERRIDE_loxc_runtime WHOLE_ARCHIVE
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Loading the shared libstdc++ takes longer than all the rest of a short run. The private copy is
# not exported, so that it cannot mix with a plugin's; libgcc stays shared, so one unwinder serves
# both. Sanitizers need to intercept the shared one.
if(NOT LOXC_SANITIZE)
  target_link_options(loxc PRIVATE
    -static-libstdc++ LINKER:--exclude-libs,libstdc++.a LINKER:--gc-sections LINKER:--as-needed)
  # For other processors, the linker of Debian 12 only warns that it cannot.
  if(CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
    target_link_options(loxc PRIVATE LINKER:-z,pack-relative-relocs)
  endif()
endif()
