add_library(loxc_ast STATIC backend.cpp printers.cpp tree_builder.cpp)
target_link_libraries(loxc_ast PUBLIC loxc_frontend)
