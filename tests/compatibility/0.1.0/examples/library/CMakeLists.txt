# Copy this folder to start a project that uses an installed Escalier.
cmake_minimum_required(VERSION 3.22)
project(escalier_examples LANGUAGES C CXX)
if(NOT TARGET escalier::escalier)
  find_package(escalier REQUIRED OPTIONAL_COMPONENTS mpi)
endif()

add_executable(example_cpp basis.cpp)
target_link_libraries(example_cpp PRIVATE escalier::escalier)

add_executable(example_plan plan.cpp)
target_link_libraries(example_plan PRIVATE escalier::escalier)

add_executable(example_c basis.c)
set_target_properties(example_c PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF)
target_link_libraries(example_c PRIVATE escalier::escalier)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
  enable_language(Fortran)
  add_executable(example_fortran basis.f90)
  target_link_libraries(example_fortran PRIVATE escalier::escalier)
endif()

if(TARGET escalier::mpi)
  add_executable(example_mpi mpi.cpp)
  target_link_libraries(example_mpi PRIVATE escalier::mpi)
endif()
