# No program: `loxc --check` and the language server both link it.
add_library(loxc_check STATIC
  indexer.cpp
  indexer_names.cpp
  program.cpp
  reachability.cpp
  undefined.cpp
  values.cpp
  warnings.cpp)
loxc_exhaustive_switches(loxc_check)
target_link_libraries(loxc_check PUBLIC loxc_frontend loxc_runtime PRIVATE fmt::fmt-header-only)
# As for the driver, what it costs a run is the pages and symbols that it adds to loxc.
set_target_properties(loxc_check PROPERTIES CXX_VISIBILITY_PRESET hidden)
loxc_compile_together(loxc_check 0)
loxc_optimise(loxc_check -Os)
target_compile_options(loxc_check PRIVATE -ffunction-sections)
