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
loxc_compile_together(loxc_tool_test 0)
loxc_optimise(loxc_tool_test -O1)
