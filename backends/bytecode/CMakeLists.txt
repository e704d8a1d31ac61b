add_library(loxc_bytecode STATIC
  backend.cpp
  bulk_memory.cpp
  chunk.cpp
  chunk_writer.cpp
  debug/call_view.cpp
  debug/debugger.cpp
  debug/evaluation.cpp
  debug/recorder.cpp
  disassembler.cpp
  emitter.cpp
  load/code_store.cpp
  load/control_flow.cpp
  load/instruction_writer.cpp
  load/listing.cpp
  load/loader.cpp
  load/object_loader.cpp
  load/operand_stack.cpp
  load/operator_loader.cpp
  load/variable_loader.cpp
  verify/bytecode.cpp
  verify/data_flow.cpp
  verify/instructions.cpp
  verify/stages.cpp
  vm/call_stack.cpp
  vm/general.cpp
  vm/general_calls.cpp
  vm/handlers.cpp
  vm/handlers_arithmetic.cpp
  vm/handlers_fused.cpp
  vm/handlers_other.cpp
  vm/interpreter.cpp)
loxc_exhaustive_switches(loxc_bytecode)
target_link_libraries(loxc_bytecode
  PUBLIC loxc_frontend loxc_runtime
  PRIVATE fmt::fmt-header-only)
# Exporting thousands of handlers would slow every start.
set_target_properties(loxc_bytecode PROPERTIES CXX_VISIBILITY_PRESET hidden)

# Handlers can jump to each other only where the compiler turns their last calls into jumps.
if(NOT LOXC_SANITIZE)
  target_compile_definitions(loxc_bytecode PRIVATE
    $<$<CONFIG:Release,RelWithDebInfo>:LOXC_TAIL_CALLS>)
endif()
# Packing the registers into vectors to save them costs more than it gains.
target_compile_options(loxc_bytecode PRIVATE -foptimize-sibling-calls -fno-tree-slp-vectorize)
loxc_compile_together(loxc_bytecode 0)
# What is inlined into a handler must not depend on the rest of the backend.
if(NOT CMAKE_UNITY_BUILD)
  file(GLOB machine RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} vm/*.cpp)
  set_source_files_properties(${machine} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endif()
# Each of these brings the names of a different enumeration into its namespace.
set_source_files_properties(emitter.cpp vm/handlers_fused.cpp PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON)
