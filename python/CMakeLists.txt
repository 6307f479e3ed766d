# The Python package, as scikit-build-core configures it. It builds the library too, unless
# escalier_ROOT names the prefix of an installed one to be copied.
cmake_minimum_required(VERSION 3.22)
project(escalier_python LANGUAGES CXX)

find_package(Python 3.10 COMPONENTS Interpreter Development.Module)
if(NOT Python_Development.Module_FOUND)
  message(FATAL_ERROR "Python's headers were not found. On Debian and Ubuntu, install python3-dev.")
endif()
find_package(nanobind CONFIG REQUIRED)

if(escalier_ROOT)
  find_package(escalier CONFIG REQUIRED)
  install(PROGRAMS ${escalier_ROOT}/bin/escalier ${escalier_ROOT}/bin/escalier-msolve DESTINATION escalier/bin)
else()
  set(BUILD_SHARED_LIBS ON)
  set(ESCALIER_MPI OFF)
  add_subdirectory(.. library)
  set_target_properties(escalier_program escalier_msolve_program PROPERTIES INSTALL_RPATH "$ORIGIN/../lib")
  install(TARGETS escalier_program escalier_msolve_program DESTINATION escalier/bin)
endif()
install(PROGRAMS ../src/checker/escalier_check.py DESTINATION escalier/bin RENAME escalier-check)
# A wheel holds no links, so the library goes in once, by the name that it is loaded under.
install(FILES $<TARGET_FILE:escalier::escalier> DESTINATION escalier/lib
  RENAME $<TARGET_SONAME_FILE_NAME:escalier::escalier>)

nanobind_add_module(_native NB_SUPPRESS_WARNINGS native/module.cpp)
target_compile_options(_native PRIVATE -Wall -Wextra -Wno-missing-field-initializers $<$<BOOL:${ESCALIER_WERROR}>:-Werror>)
target_link_libraries(_native PRIVATE escalier::escalier gmp)
set_target_properties(_native PROPERTIES INSTALL_RPATH "$ORIGIN/lib")
install(TARGETS _native DESTINATION escalier)
