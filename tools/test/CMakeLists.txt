find_package(Threads REQUIRED)

loxc_add_tool(test
  book_comments.cpp
  chapters.cpp
  console.cpp
  diff.cpp
  extended_comments.cpp
  files.cpp
  judge.cpp
  junit.cpp
  main.cpp
  pattern.cpp
  process.cpp
  programs.cpp
  runner.cpp
  settings.cpp
  suite.cpp
  text.cpp
  trial.cpp)
target_link_libraries(loxc_tool_test PRIVATE Threads::Threads)
# It spends its time waiting for other programs, so it is built to be quick to compile.
set_target_properties(loxc_tool_test PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(loxc_tool_test PRIVATE $<$<CONFIG:Release>:-O1>)
