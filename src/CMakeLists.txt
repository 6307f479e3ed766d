set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)

add_library(escalier_headers INTERFACE)
target_include_directories(escalier_headers INTERFACE ${PROJECT_SOURCE_DIR}/include)

escalier_group(kernels "")
escalier_layer(kernels/support PRIVATE OpenMP::OpenMP_CXX)
escalier_layer(kernels/fields)
escalier_layer(kernels/matrices USES support fields)
escalier_layer(kernels/reference USES matrices)
escalier_layer(kernels/cpu USES matrices PRIVATE escalier_dependency::highway)
escalier_layer(kernels/offload USES cpu)
escalier_layer(kernels/families USES support PRIVATE escalier_dependency::highway)
set(vector_sources kernels/cpu/lane_kernels.cpp kernels/cpu/matrix_units.cpp kernels/families/vector_lanes.cpp)
# Generated solvers hold the text of the floating-point kernels.
set(text "")
foreach(part tables numbers elimination eigenvalues polishing solving careful)
  file(READ kernels/families/${part}.inc content)
  string(APPEND text "R\"source(\n${content})source\"\n")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS kernels/families/${part}.inc)
endforeach()
file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/layers/escalier_families/family_source.txt CONTENT "${text}" @ONLY)
set(ESCALIER_HIGHWAY_TARGETS
  "HWY_COMPILE_ALL_ATTAINABLE;HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128|HWY_SCALAR)")
set(ESCALIER_HIGHWAY_TARGETS "${ESCALIER_HIGHWAY_TARGETS}" PARENT_SCOPE)
set_source_files_properties(${vector_sources} PROPERTIES
  SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS "${ESCALIER_HIGHWAY_TARGETS}")
if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64" AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # Highway marks its NEON code so, and GCC inlines it only into the like. No such instruction is used.
  set_source_files_properties(${vector_sources} PROPERTIES COMPILE_FLAGS -march=armv8-a+crypto)
  set(ESCALIER_HIGHWAY_FLAGS -march=armv8-a+crypto PARENT_SCOPE)
endif()
if(ESCALIER_SANITIZE)
  foreach(unit IN LISTS ESCALIER_UNITS)
    target_compile_options(${unit} PRIVATE -O1)  # Unoptimised, they would take the tests' time.
  endforeach()
  # With these two checks as well, the vector kernels take five minutes to compile.
  set(fewer_checks -fno-sanitize=undefined -fno-sanitize-address-use-after-scope)
  set_source_files_properties(${vector_sources} PROPERTIES COMPILE_OPTIONS "${fewer_checks}")
  set(ESCALIER_HIGHWAY_SANITIZING "${fewer_checks}" PARENT_SCOPE)
endif()
add_library(escalier_cuda_headers INTERFACE)
escalier_headers_of(kernels/cuda escalier_cuda_headers INTERFACE)
target_link_libraries(escalier_cuda_headers INTERFACE escalier_reference escalier_offload)
escalier_layer(kernels/automatic USES cpu cuda_headers)

escalier_group(engine "")
escalier_layer(modular USES matrices escalier_dependency::gmp escalier_dependency::ntl
  PRIVATE escalier_dependency::xxhash)
escalier_layer(host/algebra USES modular headers escalier_dependency::fmt escalier_dependency::flint)
escalier_layer(host/f4/monomials USES algebra)
escalier_layer(host/f4/wide USES algebra cpu)
escalier_layer(host/f4/bits USES cpu)
escalier_layer(host/f4/stores USES wide bits)
escalier_layer(host/f4/trace USES monomials stores)
escalier_layer(host/f4/core USES trace)
escalier_layer(host/f4/orders USES core)
escalier_layer(host/f4/proof USES orders)

escalier_group(solving -O2)
escalier_layer(host/buchberger USES algebra)
escalier_layer(host/f4/symbols USES orders)
escalier_layer(host/f4/binomials USES core)
escalier_layer(host/exact USES core)
escalier_layer(host/ideal USES proof symbols binomials exact PRIVATE escalier_buchberger)
escalier_layer(host/resolution USES ideal)
escalier_layer(host/solve/univariate USES algebra cpu)
escalier_layer(host/solve/roots USES univariate escalier_dependency::arb)
escalier_layer(host/solve/newton USES univariate trace)
escalier_layer(host/solve/parametrization USES newton ideal)
escalier_layer(host/solve/points USES parametrization roots components)

escalier_group(text -O2)
escalier_layer(host/io/text USES algebra PRIVATE escalier_cpu escalier_dependency::json escalier_dependency::utf8proc)
escalier_layer(host/io/plot USES text)
escalier_layer(host/io/reading USES text)

escalier_group(interface -O1)
escalier_layer(host/components USES ideal)
escalier_layer(host/geometry USES points)
escalier_layer(host/io/formats USES reading PRIVATE escalier_dependency::pugixml)
escalier_layer(host/io/writing USES plot)
escalier_layer(host/instances USES points families writing)
escalier_layer(host/runtime USES ideal automatic writing)
escalier_layer(host/values USES reading writing)
escalier_layer(host/tasks USES geometry instances resolution runtime values formats)
escalier_layer(host/api USES tasks)
list(GET ESCALIER_UNITS -1 unit)
target_compile_definitions(${unit} PRIVATE ESCALIER_VERSION="${PROJECT_VERSION}")
escalier_layer(host/c_api ALONE USES headers escalier_dependency::fmt)
list(TRANSFORM ESCALIER_UNITS REPLACE ".+" "$<TARGET_OBJECTS:\\0>" OUTPUT_VARIABLE ESCALIER_OBJECTS)
list(APPEND ESCALIER_SYSTEM_LIBRARIES ${OpenMP_CXX_LIBRARIES})

# The CUDA back end is kept apart, so that the tests can put the same sources, emulated, in its place.
file(GLOB ESCALIER_CUDA_KERNELS CONFIGURE_DEPENDS kernels/cuda/*.cu)
file(GLOB ESCALIER_CUDA_HOST_SOURCES CONFIGURE_DEPENDS kernels/cuda/*.cpp)
list(FILTER ESCALIER_CUDA_HOST_SOURCES EXCLUDE REGEX absent.cpp)
set(ESCALIER_CUDA_KERNELS ${ESCALIER_CUDA_KERNELS} PARENT_SCOPE)
set(ESCALIER_CUDA_HOST_SOURCES ${ESCALIER_CUDA_HOST_SOURCES} PARENT_SCOPE)
if(ESCALIER_HAS_CUDA)
  # nvcc parses the headers again for each architecture, so the kernels are one unit.
  list(TRANSFORM ESCALIER_CUDA_KERNELS REPLACE ".+" "#include \"\\0\"\n" OUTPUT_VARIABLE includes)
  string(JOIN "" includes ${includes})
  file(CONFIGURE OUTPUT kernels.cu CONTENT "${includes}")
  add_library(escalier_cuda OBJECT ${CMAKE_CURRENT_BINARY_DIR}/kernels.cu ${ESCALIER_CUDA_HOST_SOURCES})
  target_compile_options(escalier_cuda PRIVATE
    "$<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr;--extended-lambda>"
    "$<$<AND:$<COMPILE_LANGUAGE:CUDA>,$<BOOL:${ESCALIER_WERROR}>>:-Werror=all-warnings>")
  set_target_properties(escalier_cuda PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(escalier_cuda SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  set(cuda_libraries ${CUDA_cudart_static_LIBRARY} ${CMAKE_DL_LIBS} rt)
else()
  add_library(escalier_cuda OBJECT kernels/cuda/absent.cpp)
endif()
target_link_libraries(escalier_cuda PUBLIC ${cuda_libraries} PRIVATE escalier_cuda_headers escalier_settings)

# Every layer with its headers, for the tests and the benchmarks.
add_library(escalier_internals STATIC EXCLUDE_FROM_ALL ${ESCALIER_OBJECTS})
target_include_directories(escalier_internals INTERFACE $<TARGET_PROPERTY:escalier_api,INTERFACE_INCLUDE_DIRECTORIES>)
target_link_libraries(escalier_internals PUBLIC escalier_settings escalier_dependency::arb ${ESCALIER_SYSTEM_LIBRARIES})

add_library(escalier_library ${ESCALIER_OBJECTS} $<TARGET_OBJECTS:escalier_cuda>)
add_library(escalier::escalier ALIAS escalier_library)
set(ESCALIER_LINKED_LIBRARIES ${ESCALIER_SYSTEM_LIBRARIES} ${cuda_libraries} stdc++ m)
set(ESCALIER_LINKED_LIBRARIES ${ESCALIER_LINKED_LIBRARIES} PARENT_SCOPE)
target_link_libraries(escalier_library PRIVATE ${ESCALIER_LINKED_LIBRARIES})
target_include_directories(escalier_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(escalier_library PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(escalier_library PROPERTIES
  OUTPUT_NAME escalier EXPORT_NAME escalier LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_features(escalier_library INTERFACE cxx_std_20)

# The C interface once more, under a soname that minor releases keep.
add_library(escalier_c_library $<TARGET_OBJECTS:escalier_c_api>)
add_library(escalier::c ALIAS escalier_c_library)
target_link_libraries(escalier_c_library PRIVATE escalier_library ${ESCALIER_SYSTEM_LIBRARIES})
target_include_directories(escalier_c_library INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_options(escalier_c_library PRIVATE LINKER:--as-needed,--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
set_target_properties(escalier_c_library PROPERTIES
  OUTPUT_NAME escalier-c EXPORT_NAME c LINKER_LANGUAGE CXX INSTALL_RPATH $ORIGIN
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The command line sees only the public headers.
escalier_group(commands -O0)
escalier_layer(host/cli EXCLUDE "main[_a-z]*\\.cpp" ALONE USES headers escalier_dependency::fmt
  escalier_dependency::gmp escalier_dependency::flint PRIVATE escalier_dependency::cli11 escalier_dependency::json)

function(escalier_command target name main)
  add_executable(${target} ${main})
  target_link_libraries(${target} PRIVATE escalier_cli escalier_settings ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

escalier_command(escalier_program escalier host/cli/main.cpp escalier::escalier)
escalier_layer(host/msolve ALONE USES cli PRIVATE escalier_dependency::cli11)
escalier_command(escalier_msolve_program escalier-msolve $<TARGET_OBJECTS:escalier_msolve> escalier::escalier)
configure_file(checker/escalier_check.py ${PROJECT_BINARY_DIR}/escalier-check COPYONLY)
if(MPI_CXX_FOUND)
  add_library(escalier_mpi INTERFACE)
  add_library(escalier::mpi ALIAS escalier_mpi)
  target_link_libraries(escalier_mpi INTERFACE escalier::escalier MPI::MPI_CXX)
  escalier_command(escalier_mpi_program escalier-mpi host/cli/main_mpi.cpp escalier::mpi)
endif()
