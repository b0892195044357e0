cmake_minimum_required(VERSION 3.22)
project(fabevo VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "GPU-accelerated population evaluator for semiconductor planning")

option(FABEVO_CUDA "Build the cuda back end if a CUDA toolkit is found" ON)
option(FABEVO_WAREHOUSE "Use libpq and libpg_query if they are found" ON)
option(FABEVO_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(FABEVO_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(FABEVO_WARNINGS_AS_ERRORS "Fail on any compiler warning or register spill" OFF)
set(FABEVO_SANITIZERS "" CACHE STRING "Passed to -fsanitize=, as in address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

include(cmake/Cuda.cmake)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(kernels)
add_subdirectory(host)
add_subdirectory(src)
if(FABEVO_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(FABEVO_BENCHMARKS)
  add_subdirectory(bench)
endif()
