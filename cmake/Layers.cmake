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

# escalier_layer(FOLDER [USES targets...] [PRIVATE targets...] [EXCLUDE regex] [COLD])
#
# Makes the object library escalier_<folder's name> from the folder's sources, and appends its
# objects to ESCALIER_OBJECTS. A plain name under USES stands for that layer. COLD is
# for code in which no time is spent; it is optimised less, to build sooner.
function(escalier_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer COLD EXCLUDE "USES;PRIVATE")
  cmake_path(GET folder FILENAME name)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${layer_EXCLUDE})
  endif()
  list(TRANSFORM layer_USES PREPEND escalier_ REGEX "^[a-z0-9_]+$")
  if(NOT sources)
    add_library(escalier_${name} INTERFACE)
    escalier_headers_of(${folder} escalier_${name} INTERFACE)
    target_link_libraries(escalier_${name} INTERFACE ${layer_USES})
    return()
  endif()
  add_library(escalier_${name} OBJECT ${sources})
  escalier_headers_of(${folder} escalier_${name} PUBLIC)
  target_link_libraries(escalier_${name} PUBLIC ${layer_USES} PRIVATE escalier_settings ${layer_PRIVATE})
  # Parsing headers is most of the compiler's time, so a layer is one unit.
  set_target_properties(escalier_${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(layer_COLD)
    target_compile_options(escalier_${name} PRIVATE $<$<CONFIG:Release>:-O1>)
  endif()
  set(ESCALIER_OBJECTS ${ESCALIER_OBJECTS} $<TARGET_OBJECTS:escalier_${name}> PARENT_SCOPE)
endfunction()
