add_library(loxc_runtime STATIC
  arena.cpp
  errors.cpp
  heap/allocator.cpp
  heap/block_space.cpp
  heap/collector.cpp
  heap/marker.cpp
  heap/native_stack.cpp
  library.cpp
  list.cpp
  map.cpp
  native/entries.cpp
  native/frame_map.cpp
  native/image.cpp
  native/machine.cpp
  native/preserving_entries.cpp
  native/site.cpp
  natives.cpp
  operations.cpp
  outcome.cpp
  pages.cpp
  printing.cpp
  properties.cpp
  runtime.cpp
  shapes.cpp
  streams.cpp
  strings.cpp
  symbols.cpp)
target_link_libraries(loxc_runtime PRIVATE fmt::fmt-header-only)
loxc_calls_generated_code(native/machine.cpp)

# Executables that loxc builds link this archive, which it finds beside its plugins.
set_target_properties(loxc_runtime PROPERTIES
  OUTPUT_NAME loxc-runtime
  ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/loxc)
