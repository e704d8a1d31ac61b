add_library(loxc_ast STATIC backend.cpp printers.cpp tree_builder.cpp)
loxc_exhaustive_switches(loxc_ast)
target_link_libraries(loxc_ast PUBLIC loxc_frontend)
loxc_compile_together(loxc_ast 0)
