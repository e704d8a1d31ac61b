if(NOT CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  message(STATUS "The JIT needs x86-64: building the VM alone")
  return()
endif()
find_package(LLVM 19.1 CONFIG QUIET HINTS /usr/lib/llvm-19)
if(NOT LLVM_FOUND)
  message(STATUS "LLVM 19 was not found: building the VM alone, without the JIT")
  return()
endif()

# What generated code needs while it runs, in the JIT and in executables. It does not use LLVM.
add_library(loxc_support OBJECT
  support/entries.cpp
  support/executor.cpp
  support/feedback.cpp
  support/image.cpp
  support/site.cpp
  support/try_entries.cpp
  x86_64/frame_map.cpp
  x86_64/preserving_entries.cpp
  x86_64/processor.cpp)
loxc_calls_generated_code(support/executor.cpp)
loxc_calls_generated_code(support/try_entries.cpp)
loxc_exhaustive_switches(loxc_support)
loxc_precompile_library(loxc_support)
target_compile_options(loxc_support PRIVATE -fno-plt) # Most entries are one call of the runtime.

# Executables link this archive, which loxc finds beside its plugins.
add_library(loxc_executable_runtime STATIC
  $<TARGET_OBJECTS:loxc_runtime_objects> $<TARGET_OBJECTS:loxc_support>)
set_target_properties(loxc_executable_runtime PROPERTIES
  OUTPUT_NAME loxc-runtime
  ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${LOXC_PLUGIN_DIR})

add_library(loxc_llvm OBJECT
  aot/image_code.cpp
  aot/image_linkage.cpp
  aot/linker.cpp
  aot/whole_program.cpp
  baseline/baseline.cpp
  baseline/code_space.cpp
  codegen/code_generator.cpp
  codegen/orc.cpp
  codegen/passes.cpp
  codegen/pipeline.cpp
  codegen/vector_boxing.cpp
  inference/dispatch.cpp
  inference/estimates.cpp
  inference/inference.cpp
  inference/interval.cpp
  inference/layouts.cpp
  inference/possible.cpp
  inference/printer.cpp
  inference/steps.cpp
  inference/world.cpp
  ir/body.cpp
  ir/body_printer.cpp
  ir/body_verifier.cpp
  ir/events.cpp
  ir/ir_builder.cpp
  ir/module.cpp
  ir/profile.cpp
  ir/program.cpp
  ir/recorder.cpp
  ir/replay.cpp
  ir/slots.cpp
  ir/variables.cpp
  optimiser/control/carriers.cpp
  optimiser/control/checkpoints.cpp
  optimiser/control/cursor.cpp
  optimiser/control/guards.cpp
  optimiser/control/inliner.cpp
  optimiser/control/loops.cpp
  optimiser/control/signature.cpp
  optimiser/control/wholes.cpp
  optimiser/control/work_counter.cpp
  optimiser/low/alias.cpp
  optimiser/low/builder.cpp
  optimiser/lower/arithmetic.cpp
  optimiser/lower/calls.cpp
  optimiser/lower/comparisons.cpp
  optimiser/lower/entry.cpp
  optimiser/lower/fixed_classes.cpp
  optimiser/lower/indexing.cpp
  optimiser/lower/inferred.cpp
  optimiser/lower/lists.cpp
  optimiser/lower/maps.cpp
  optimiser/lower/natives.cpp
  optimiser/lower/number_fields.cpp
  optimiser/lower/objects.cpp
  optimiser/lower/properties.cpp
  optimiser/lower/property_caches.cpp
  optimiser/lower/remainders.cpp
  optimiser/lower/sequences.cpp
  optimiser/lower/slow_paths.cpp
  optimiser/lower/strings.cpp
  optimiser/lower/unknown_calls.cpp
  optimiser/lower/unshaped.cpp
  optimiser/lower/variables.cpp
  optimiser/lower/walk.cpp
  optimiser/passes/counters.cpp
  optimiser/passes/hoister.cpp
  optimiser/passes/verifier.cpp
  optimiser/state/flow.cpp
  optimiser/state/merge.cpp
  optimiser/state/range.cpp
  optimiser/state/state.cpp
  optimiser/translation.cpp
  plugin.cpp
  tiers/code_names.cpp
  tiers/compile_thread.cpp
  tiers/deoptimiser.cpp
  tiers/jit_log.cpp
  tiers/region.cpp
  tiers/tiers.cpp
  x86_64/assembler.cpp
  x86_64/frame_map_pass.cpp
  x86_64/object_templates.cpp
  x86_64/operator_templates.cpp
  x86_64/stubs.cpp
  x86_64/templates.cpp)
target_include_directories(loxc_llvm SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
target_compile_options(loxc_llvm PRIVATE -Wno-missing-field-initializers)
set_target_properties(loxc_llvm PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
loxc_calls_generated_code(baseline/baseline.cpp)
loxc_exhaustive_switches(loxc_llvm)
loxc_compile_together(loxc_llvm 16)
# It uses the namespace llvm, many of whose names are also ours.
set_source_files_properties(codegen/passes.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

# Static executables start soonest, but the sanitizers need shared libraries.
if(LOXC_SANITIZE)
  set(link_mode -fsanitize=${LOXC_SANITIZE})
else()
  set(link_mode -static)
endif()
set_source_files_properties(aot/linker.cpp PROPERTIES
  COMPILE_DEFINITIONS LOXC_LINK_MODE="${link_mode}")

# Linking only the parts of LLVM that are used halves the time that loading it takes.
llvm_map_components_to_libnames(llvm_libraries orcjit scalaropts instcombine vectorize x86codegen)
target_link_libraries(loxc_llvm PUBLIC ${llvm_libraries} PRIVATE fmt::fmt-header-only)

# The frontend and the runtime come from the executable that loads the plugin.
add_library(loxc_jit MODULE)
target_link_libraries(loxc_jit PRIVATE loxc_llvm loxc_support)
target_link_options(loxc_jit PRIVATE
  LINKER:--gc-sections LINKER:--as-needed LINKER:-z,nodelete LINKER:-z,pack-relative-relocs
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
# As in the driver, a private libstdc++ is the quicker to load.
if(NOT LOXC_SANITIZE)
  target_link_options(loxc_jit PRIVATE -static-libstdc++)
endif()
set_target_properties(loxc_jit PROPERTIES
  OUTPUT_NAME loxc-jit
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${LOXC_PLUGIN_DIR})
