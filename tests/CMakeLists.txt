find_package(GTest REQUIRED)
include(GoogleTest)

# The code under test is optimized in its own libraries. The tests need only compile quickly.
function(fabevo_compile_as_test target)
  target_compile_options(${target} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O0>)
  set_target_properties(${target} PROPERTIES UNITY_BUILD OFF)  # Test files reuse helper names.
  set(headers ${FABEVO_COMMON_HEADERS} <filesystem> <gmock/gmock.h>)
  list(TRANSFORM headers REPLACE "<(.*)>" "$<$<COMPILE_LANGUAGE:CXX>:<\\1$<ANGLE-R>>")
  target_precompile_headers(${target} PRIVATE ${headers})
endfunction()

add_library(fabevo_test_support STATIC support/program.cpp support/agreement.cpp)
target_link_libraries(fabevo_test_support PUBLIC
  fabevo_app GTest::gmock GTest::gtest nlohmann_json::nlohmann_json)
set_property(SOURCE support/program.cpp PROPERTY
  COMPILE_DEFINITIONS FABEVO_DATA_DIR="${PROJECT_SOURCE_DIR}/data")

# These run on every back end that the program they are linked into can find.
file(GLOB kernel_tests CONFIGURE_DEPENDS kernels/*.cpp)
add_library(fabevo_kernel_tests OBJECT ${kernel_tests})
target_link_libraries(fabevo_kernel_tests PUBLIC fabevo_test_support)

file(GLOB other_tests CONFIGURE_DEPENDS host/*.cpp app/*.cpp)
add_executable(fabevo-tests ${other_tests})
target_link_libraries(fabevo-tests PRIVATE fabevo_api fabevo_kernel_tests GTest::gtest_main PkgConfig::Clp PkgConfig::Zip fabevo_runtime)
gtest_discover_tests(fabevo-tests NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

foreach(target fabevo_test_support fabevo_kernel_tests fabevo-tests)
  fabevo_compile_as_test(${target})
endforeach()

# scripts/fuzz builds these with libFuzzer. This target only shows them to clang-tidy.
add_library(fabevo_fuzzers OBJECT EXCLUDE_FROM_ALL fuzz/csv_fuzzer.cpp fuzz/workbook_fuzzer.cpp)
target_link_libraries(fabevo_fuzzers PRIVATE fabevo_app PkgConfig::Zip)

# The system tests build these against the installed package. This too is for clang-tidy.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*.cpp)
add_library(fabevo_examples OBJECT EXCLUDE_FROM_ALL ${examples} fixtures/model_build.cpp)
target_link_libraries(fabevo_examples PRIVATE fabevo::fabevo fabevo_options)

set_target_properties(fabevo_fuzzers fabevo_examples PROPERTIES UNITY_BUILD OFF)

if(FABEVO_HAS_CUDA)
  add_subdirectory(ptx)
endif()
