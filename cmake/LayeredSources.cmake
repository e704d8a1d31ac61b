# loxc_layered_sources(RESULT ROOT [GLOB_OPTION...]): the files that must keep to their layers, by
# their paths from ROOT. Tests may include anything.
function(loxc_layered_sources result root)
  set(patterns)
  foreach(folder frontend runtime backends driver tools)
    list(APPEND patterns ${root}/${folder}/*.cpp ${root}/${folder}/*.h ${root}/${folder}/*.def)
  endforeach()
  file(GLOB_RECURSE files RELATIVE ${root} ${ARGN} ${patterns})
  set(${result} ${files} PARENT_SCOPE)
endfunction()
