cmake_minimum_required(VERSION 3.22)
project(escalier_examples LANGUAGES CXX)

find_package(escalier 0.2 REQUIRED)
add_executable(example_points points.cpp)
target_link_libraries(example_points PRIVATE escalier::escalier)
