# A project of its own, built against an installed loxc. docs/plugins.md walks through it.
cmake_minimum_required(VERSION 3.25)
project(loxc-dc LANGUAGES CXX)

find_package(loxc REQUIRED)

add_library(loxc-dc MODULE dc.cpp)
target_link_libraries(loxc-dc PRIVATE loxc::plugin)

add_library(loxc-files MODULE files.cpp)
target_link_libraries(loxc-files PRIVATE loxc::plugin)
