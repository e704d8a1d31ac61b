# Runs CheckLayers.cmake whenever a source has changed, before the frontend or the runtime is built.
# Every program and plugin needs one of those.

include(${CMAKE_CURRENT_LIST_DIR}/LayeredSources.cmake)

block()
  loxc_layered_sources(sources ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS)
  set(check ${CMAKE_CURRENT_LIST_DIR}/CheckLayers.cmake)
  set(stamp ${PROJECT_BINARY_DIR}/layers.checked)
  add_custom_command(OUTPUT ${stamp}
    COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P ${check}
    COMMAND ${CMAKE_COMMAND} -E touch ${stamp}
    DEPENDS ${check} ${CMAKE_CURRENT_LIST_DIR}/LayeredSources.cmake ${sources}
    COMMENT "Checking the layers"
    VERBATIM)
  add_custom_target(loxc_layers DEPENDS ${stamp})
endblock()

add_dependencies(loxc_frontend loxc_layers)
add_dependencies(loxc_runtime_objects loxc_layers)
