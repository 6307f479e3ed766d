cmake_minimum_required(VERSION 3.22)
project(consumer LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(escalier GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${COMMIT})
FetchContent_MakeAvailable(escalier)

find_package(Threads REQUIRED)
add_executable(concurrent concurrent.cpp)
target_link_libraries(concurrent PRIVATE escalier::escalier Threads::Threads)

add_executable(threads threads.cpp)
target_include_directories(threads PRIVATE ${escalier_SOURCE_DIR}/src)
target_link_libraries(threads PRIVATE escalier::escalier)
