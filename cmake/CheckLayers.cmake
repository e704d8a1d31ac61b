# Fails if a source includes a header that its layer may not use. Layers.cmake makes it a step of
# every build. By hand: cmake -DROOT=. -P cmake/CheckLayers.cmake
cmake_minimum_required(VERSION 3.25)

set(layers)
set(restricted)

# layer(PREFIX ALLOWED...): the files whose paths begin with PREFIX may include each other, and the
# headers whose paths begin with one of ALLOWED. A file belongs to the first layer that it matches.
# A library that no layer names, such as the standard one, is free to all.
macro(layer prefix)
  list(APPEND layers ${prefix})
  list(APPEND restricted ${prefix} ${ARGN})
  set(allowed_in_${prefix} ${prefix} ${ARGN})
endmacro()

layer(frontend/          fmt/)
layer(runtime/           fmt/)
layer(backends/ast/      fmt/ frontend/)
layer(backends/bytecode/ fmt/ frontend/ runtime/)
# Only main knows which backends are built in, and only by their entry points.
layer(driver/main.cpp    driver/ frontend/ runtime/ backends/ast/backend.h backends/bytecode/backend.h)
layer(driver/            fmt/ frontend/ runtime/ CLI/ histedit.h tools/tools.def tools/check/)
layer(tools/check/       fmt/ frontend/ runtime/)
# Tools may build on each other, and read files and report errors as the driver does.
layer(tools/             fmt/ frontend/ runtime/ backends/bytecode/ nlohmann/
  driver/failure.h driver/input.h driver/installation.h driver/report/ driver/unknown_flag.h)

# llvm_layer(PREFIX EXCEPTION...): a layer under backends/llvm/ that may include all of `lower`, and
# then joins it. An exception is a header of a later layer. Paths are from backends/llvm/.
macro(llvm_layer prefix)
  set(exceptions ${ARGN})
  list(TRANSFORM exceptions PREPEND backends/llvm/)
  layer(backends/llvm/${prefix} ${lower} ${exceptions})
  list(APPEND lower backends/llvm/${prefix})
endmacro()

# Executables link support/, so it must do without the frontend and LLVM.
set(lower fmt/ runtime/)
llvm_layer(support/ x86_64/calling_convention.h x86_64/frame_map.h x86_64/processor.h)
list(APPEND lower frontend/ llvm/ llvm-c/)
llvm_layer(ir/)
llvm_layer(inference/)
llvm_layer(x86_64/ baseline/baseline.h) # It implements what that header declares.
llvm_layer(baseline/)
# What the optimiser is asked for and what it gives, which all its parts share.
list(APPEND lower backends/llvm/optimiser/exit.h backends/llvm/optimiser/request.h
  backends/llvm/optimiser/translation.h)
llvm_layer(optimiser/low/)
llvm_layer(optimiser/state/)
llvm_layer(optimiser/control/)
llvm_layer(optimiser/lower/)
llvm_layer(optimiser/passes/)
llvm_layer(optimiser/)
llvm_layer(codegen/)
llvm_layer(tiers/)
llvm_layer(aot/)
llvm_layer(plugin.cpp)

# Sets `result` to the first of the further arguments with which `path` begins, or to nothing.
function(find_prefix result path)
  set(${result} "" PARENT_SCOPE)
  foreach(prefix IN LISTS ARGN)
    string(FIND "${path}" "${prefix}" position)
    if(position EQUAL 0)
      set(${result} ${prefix} PARENT_SCOPE)
      return()
    endif()
  endforeach()
endfunction()

function(refuse file reason)
  message(NOTICE "${file}: error: ${reason}")
  set_property(GLOBAL PROPERTY refused TRUE)
endfunction()

function(check_file file)
  find_prefix(layer ${file} ${layers})
  if(NOT layer)
    refuse(${file} "it is in no layer")
    return()
  endif()
  set(directive "^[ \t]*#[ \t]*include[ \t]*([<\"])([^>\"]+)")
  file(STRINGS ${ROOT}/${file} lines REGEX "${directive}")
  foreach(line IN LISTS lines)
    if(NOT line MATCHES "${directive}")
      continue()
    endif()
    set(opener "${CMAKE_MATCH_1}")
    cmake_path(SET header NORMALIZE "${CMAKE_MATCH_2}")
    find_prefix(is_allowed ${header} ${allowed_in_${layer}})
    find_prefix(is_restricted ${header} ${restricted})
    # A quoted path is one of the project's, so it must be allowed by its path from the root.
    if(NOT is_allowed AND (is_restricted OR opener STREQUAL "\""))
      refuse(${file} "${layer} may not include ${header}")
    endif()
  endforeach()
endfunction()

cmake_path(ABSOLUTE_PATH ROOT NORMALIZE)
include(${CMAKE_CURRENT_LIST_DIR}/LayeredSources.cmake)
loxc_layered_sources(files ${ROOT})
foreach(file IN LISTS files)
  check_file(${file})
endforeach()

get_property(refused GLOBAL PROPERTY refused)
if(refused)
  message(FATAL_ERROR "The layers are listed in cmake/CheckLayers.cmake.")
endif()
