# Settings that all of the project's own code is compiled with.
add_library(escalier_settings INTERFACE)
target_compile_options(escalier_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;-Wshadow;-Wno-missing-field-initializers>"
  "$<$<AND:$<COMPILE_LANGUAGE:CXX>,$<BOOL:${ESCALIER_WERROR}>>:-Werror>")
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 warns falsely inside std::string's operator+.
  target_compile_options(escalier_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict>")
endif()
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # On every x86-64 processor since 2008. Anything newer is chosen at run time.
  target_compile_options(escalier_settings INTERFACE "$<$<COMPILE_LANGUAGE:CXX>:-mpopcnt>")
endif()
if(ESCALIER_SANITIZE)
  # Checks at every use of a pointer are slow to compile, and AddressSanitizer sees those faults.
  target_compile_options(escalier_settings INTERFACE
    "$<$<COMPILE_LANGUAGE:CXX>:-fsanitize=${ESCALIER_SANITIZE};-fno-sanitize=null,vptr,pointer-overflow;-fno-sanitize-recover=all>")
  target_compile_definitions(escalier_settings INTERFACE _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${ESCALIER_SANITIZE})
endif()

# escalier_headers_of(FOLDER TARGET SCOPE)
#
# Lets the target include the folder's headers by their path from src, or from src/host. That path
# leads through a link which only the layers above are given, so an include in the wrong direction
# does not compile.
function(escalier_headers_of folder target scope)
  string(REGEX REPLACE "^host/" "" path ${folder})
  cmake_path(GET path PARENT_PATH parent)
  set(view ${PROJECT_BINARY_DIR}/layers/${target})
  file(MAKE_DIRECTORY ${view}/${parent})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${view}/${path} SYMBOLIC)
  target_include_directories(${target} ${scope} ${view})
endfunction()

# escalier_unit(NAME OPTIMISATION SOURCES...)
#
# Makes the object library escalier_NAME, which is one translation unit. An OPTIMISATION such as -O1
# is for code in which little time is spent, to build sooner; "" keeps the build type's.
function(escalier_unit name optimisation)
  add_library(escalier_${name} OBJECT ${ARGN})
  target_link_libraries(escalier_${name} PRIVATE escalier_settings)
  set_target_properties(escalier_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_compile_options(escalier_${name} PRIVATE $<$<CONFIG:Release>:${optimisation}>)
endfunction()

# escalier_group(NAME OPTIMISATION)
#
# The layers that follow belong to this group. Most of the compiler's time goes to the headers and
# templates that layers share, so with ESCALIER_JOINED a group is one unit. Otherwise each layer is,
# and sees only the headers of the layers that it uses.
macro(escalier_group name optimisation)
  set(escalier_group_name ${name}_group)
  set(escalier_group_optimisation "${optimisation}")
endmacro()

# escalier_layer(FOLDER [USES targets...] [PRIVATE targets...] [EXCLUDE regex] [ALONE])
#
# Makes the target escalier_<folder's name>, and appends the unit that compiles the folder to
# ESCALIER_UNITS. A plain name under USES stands for that layer. With ALONE it is never joined.
function(escalier_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer ALONE EXCLUDE "USES;PRIVATE")
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${layer_EXCLUDE})
  endif()
  list(TRANSFORM layer_USES PREPEND escalier_ REGEX "^[a-z0-9_]+$")
  set(unit escalier_${name})
  if(sources AND (layer_ALONE OR NOT ESCALIER_JOINED))
    escalier_unit(${name} "${escalier_group_optimisation}" ${sources})
    escalier_headers_of(${folder} ${unit} PUBLIC)
    target_link_libraries(${unit} PUBLIC ${layer_USES} PRIVATE ${layer_PRIVATE})
  else()
    add_library(${unit} INTERFACE)
    escalier_headers_of(${folder} ${unit} INTERFACE)
    target_link_libraries(${unit} INTERFACE ${layer_USES})
    if(NOT sources)
      return()
    endif()
    set(unit escalier_${escalier_group_name})
    if(NOT TARGET ${unit})
      escalier_unit(${escalier_group_name} "${escalier_group_optimisation}")
    endif()
    target_sources(${unit} PRIVATE ${sources})
    target_link_libraries(${unit} PRIVATE escalier_${name} ${layer_PRIVATE})
  endif()
  list(APPEND ESCALIER_UNITS ${unit})
  list(REMOVE_DUPLICATES ESCALIER_UNITS)
  set(ESCALIER_UNITS ${ESCALIER_UNITS} PARENT_SCOPE)
endfunction()
