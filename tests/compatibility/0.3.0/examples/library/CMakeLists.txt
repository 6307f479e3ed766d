cmake_minimum_required(VERSION 3.22)
project(escalier_examples LANGUAGES CXX)

find_package(escalier 0.3 REQUIRED)
add_executable(example_algebra algebra.cpp)
target_link_libraries(example_algebra PRIVATE escalier::escalier)
