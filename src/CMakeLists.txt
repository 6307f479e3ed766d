add_library(escalier_headers INTERFACE)
target_include_directories(escalier_headers INTERFACE ${PROJECT_SOURCE_DIR}/include)

escalier_layer(kernels EXCLUDE kernels/cuda/ PRIVATE OpenMP::OpenMP_CXX escalier_dependency::highway)
# Highway avoids its portable target on GCC before 12.3 over a fault in an operation that is not
# used here. The tests compare that target with the reference.
set_source_files_properties(kernels/cpu/lane_kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS
  "HWY_BROKEN_EMU128=0;HWY_COMPILE_ALL_ATTAINABLE;HWY_DISABLED_TARGETS=~(HWY_AVX3|HWY_AVX2|HWY_NEON|HWY_EMU128)")

# The CUDA back end is linked last, so that the tests can put the same sources, emulated, in its place.
file(GLOB ESCALIER_CUDA_KERNELS CONFIGURE_DEPENDS kernels/cuda/*.cu)
file(GLOB ESCALIER_CUDA_HOST_SOURCES CONFIGURE_DEPENDS kernels/cuda/*.cpp)
list(FILTER ESCALIER_CUDA_HOST_SOURCES EXCLUDE REGEX absent.cpp)
set(ESCALIER_CUDA_KERNELS ${ESCALIER_CUDA_KERNELS} PARENT_SCOPE)
set(ESCALIER_CUDA_HOST_SOURCES ${ESCALIER_CUDA_HOST_SOURCES} PARENT_SCOPE)
if(ESCALIER_HAS_CUDA)
  add_library(escalier_cuda OBJECT ${ESCALIER_CUDA_KERNELS} ${ESCALIER_CUDA_HOST_SOURCES})
  target_compile_options(escalier_cuda PRIVATE
    "$<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr>"
    "$<$<AND:$<COMPILE_LANGUAGE:CUDA>,$<BOOL:${ESCALIER_WERROR}>>:-Werror=all-warnings>")
  target_link_libraries(escalier_cuda PRIVATE CUDA::cudart_static)
else()
  add_library(escalier_cuda OBJECT kernels/cuda/absent.cpp)
endif()
target_link_libraries(escalier_cuda PRIVATE escalier_kernels escalier_settings)

escalier_layer(modular USES escalier_kernels escalier_dependency::gmp escalier_dependency::ntl)
escalier_layer(host/algebra USES escalier_modular escalier_headers escalier_dependency::fmt
  escalier_dependency::flint)
escalier_layer(host/f4 USES escalier_algebra)
escalier_layer(host/buchberger USES escalier_algebra)
escalier_layer(host/generic USES escalier_f4)
escalier_layer(host/ideal USES escalier_generic PRIVATE escalier_buchberger)
escalier_layer(host/solve USES escalier_ideal escalier_dependency::arb)
escalier_layer(host/geometry USES escalier_solve)
escalier_layer(host/io USES escalier_algebra
  PRIVATE escalier_dependency::json escalier_dependency::utf8proc)
escalier_layer(host/api USES escalier_headers PRIVATE escalier_geometry escalier_io)
target_compile_definitions(escalier_api PRIVATE ESCALIER_VERSION="${PROJECT_VERSION}")
add_library(escalier::escalier ALIAS escalier_api)

escalier_layer(host/cli EXCLUDE main.cpp USES escalier::escalier escalier_dependency::fmt
  PRIVATE escalier_dependency::cli11 escalier_dependency::gmp escalier_dependency::json)
add_library(escalier_main OBJECT host/cli/main.cpp)
target_link_libraries(escalier_main PRIVATE escalier_cli escalier_settings)
add_executable(escalier_program)
target_link_libraries(escalier_program PRIVATE escalier_main escalier_cuda)
set_target_properties(escalier_program PROPERTIES
  OUTPUT_NAME escalier RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
