# What `cmake --install` lays out. Nothing in the tree names its prefix, so it can be moved.

include(CMakePackageConfigHelpers)

# A plugin links to nothing: it needs the headers, and finds any symbols in loxc when it is loaded.
add_library(loxc_plugin INTERFACE)
target_compile_features(loxc_plugin INTERFACE cxx_std_20)
target_include_directories(loxc_plugin INTERFACE $<INSTALL_INTERFACE:include/loxc>)
set_target_properties(loxc_plugin PROPERTIES EXPORT_NAME plugin)

install(TARGETS loxc loxc_plugin EXPORT loxc RUNTIME DESTINATION bin)
if(TARGET loxc_jit)
  install(TARGETS loxc_jit loxc_executable_runtime DESTINATION ${LOXC_PLUGIN_DIR})
endif()

install(FILES frontend/dialect.h frontend/emitter.h frontend/native.h frontend/plugin.h
  frontend/span.h DESTINATION include/loxc/frontend)
install(DIRECTORY runtime DESTINATION include/loxc FILES_MATCHING PATTERN "*.h")

write_basic_package_version_file(loxcConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT loxc NAMESPACE loxc:: FILE loxcConfig.cmake DESTINATION lib/cmake/loxc)
install(FILES ${PROJECT_BINARY_DIR}/loxcConfigVersion.cmake DESTINATION lib/cmake/loxc)

install(FILES docs/man/loxc.1 DESTINATION share/man/man1)
install(FILES driver/completion.bash DESTINATION share/bash-completion/completions RENAME loxc)
install(DIRECTORY editors DESTINATION share/loxc
  PATTERN node_modules EXCLUDE PATTERN package-lock.json EXCLUDE PATTERN *.vsix EXCLUDE)
install(FILES LICENSE DESTINATION share/doc/loxc RENAME copyright)
