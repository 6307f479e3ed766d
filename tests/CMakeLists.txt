include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cpp kernels/*.cpp modular/*.cpp host/*.cpp)
add_executable(escalier_tests ${sources})
target_include_directories(escalier_tests PRIVATE .)
target_link_libraries(escalier_tests PRIVATE escalier_api escalier_f4 escalier_buchberger escalier_io
  escalier_settings escalier_dependency::json GTest::gmock GTest::gtest_main)
target_compile_definitions(escalier_tests PRIVATE
  ESCALIER_PROGRAM="$<TARGET_FILE:escalier_program>" ESCALIER_SOURCE="${PROJECT_SOURCE_DIR}")
# The tests spend their time in the library, so optimising them would only slow the build.
target_compile_options(escalier_tests PRIVATE -O0)
set_target_properties(escalier_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 12)
add_dependencies(escalier_tests escalier_program)
gtest_discover_tests(escalier_tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST
  PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
