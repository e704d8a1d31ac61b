cmake_minimum_required(VERSION 3.25)
project(loxc VERSION 0.1.0 DESCRIPTION "A Lox toolchain" LANGUAGES C CXX)

include(cmake/Settings.cmake)

find_package(fmt REQUIRED)

# Bundled plugins and the runtime archive, under the build folder or the installation prefix.
set(LOXC_PLUGIN_DIR lib/loxc)
# The programs of the tools, apart so that none is taken for a plugin.
set(LOXC_TOOL_DIR ${LOXC_PLUGIN_DIR}/tools)

# Each folder is one target. cmake/CheckLayers.cmake says which others it may include.
foreach(part frontend runtime backends/bytecode backends/ast backends/llvm driver tools test)
  add_subdirectory(${part})
endforeach()

include(cmake/Layers.cmake)
include(cmake/Install.cmake)
include(cmake/Package.cmake)
