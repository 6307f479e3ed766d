# Settings that all of the project's own code is compiled with.
add_library(escalier_settings INTERFACE)
target_compile_options(escalier_settings INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wpedantic;$<$<NOT:$<BOOL:${CMAKE_UNITY_BUILD}>>:-Wshadow>;-Wno-missing-field-initializers>"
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

# escalier_layer(FOLDER [USES targets...] [PRIVATE targets...] [EXCLUDE regex])
#
# Makes the object library escalier_<folder's name> from the folder's sources. Its headers are
# included as "<name>/header.hpp" through a link that only the layers above it are given, so an
# include in the wrong direction does not compile. Appends its objects to ESCALIER_OBJECTS.
function(escalier_layer folder)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" EXCLUDE "USES;PRIVATE")
  cmake_path(GET folder FILENAME name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(layer_EXCLUDE)
    list(FILTER sources EXCLUDE REGEX ${layer_EXCLUDE})
  endif()
  set(view ${PROJECT_BINARY_DIR}/layers/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${folder} ${view}/${name} SYMBOLIC)
  add_library(escalier_${name} OBJECT ${sources})
  target_include_directories(escalier_${name} PUBLIC ${view})
  target_link_libraries(escalier_${name} PUBLIC ${layer_USES} PRIVATE escalier_settings ${layer_PRIVATE})
  set(ESCALIER_OBJECTS ${ESCALIER_OBJECTS} $<TARGET_OBJECTS:escalier_${name}> PARENT_SCOPE)
endfunction()
