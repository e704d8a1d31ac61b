add_library(loxc_runtime_objects OBJECT
  arena.cpp
  classes.cpp
  errors.cpp
  exceptions.cpp
  heap/allocator.cpp
  heap/block_space.cpp
  heap/collector.cpp
  heap/heap_verifier.cpp
  heap/marker.cpp
  heap/thread_stack.cpp
  host/control_groups.cpp
  host/main_stack.cpp
  iteration.cpp
  library/globals.cpp
  library/list_methods.cpp
  library/map_methods.cpp
  library/outside.cpp
  library/sorting.cpp
  library/state.cpp
  library/string_methods.cpp
  list.cpp
  map.cpp
  natives.cpp
  operations.cpp
  outcome.cpp
  pages.cpp
  printing.cpp
  properties.cpp
  property_names.cpp
  runtime.cpp
  shapes.cpp
  streams.cpp
  strings.cpp
  symbols.cpp
  trace.cpp
  verification.cpp)
target_link_libraries(loxc_runtime_objects PRIVATE fmt::fmt-header-only)
loxc_exhaustive_switches(loxc_runtime_objects)
loxc_precompile_library(loxc_runtime_objects)

add_library(loxc_runtime STATIC $<TARGET_OBJECTS:loxc_runtime_objects>)
