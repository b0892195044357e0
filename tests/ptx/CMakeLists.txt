# A stand-in for the CUDA runtime that executes PTX on the CPU. It is never installed.
file(GLOB sources CONFIGURE_DEPENDS executor/*.cpp)
add_library(fabevo_ptx_runtime OBJECT ${sources})
target_include_directories(fabevo_ptx_runtime SYSTEM PUBLIC ${CUDAToolkit_INCLUDE_DIRS})
target_link_libraries(fabevo_ptx_runtime PUBLIC fabevo_options fmt::fmt)
target_compile_options(fabevo_ptx_runtime PRIVATE -O2)
target_precompile_headers(fabevo_ptx_runtime PRIVATE ${FABEVO_COMMON_HEADERS})

add_executable(fabevo-ptx)
target_link_libraries(fabevo-ptx PRIVATE fabevo_main fabevo_ptx_runtime)

file(GLOB tests CONFIGURE_DEPENDS *_test.cpp *.cu)
add_executable(fabevo-ptx-tests ${tests} $<TARGET_OBJECTS:fabevo_kernel_tests>)
target_link_libraries(fabevo-ptx-tests PRIVATE fabevo_api fabevo_test_support GTest::gtest_main fabevo_ptx_runtime)
fabevo_compile_as_test(fabevo-ptx-tests)
set_target_properties(fabevo-ptx fabevo-ptx-tests PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests CUDA_ARCHITECTURES 75-virtual)
gtest_discover_tests(fabevo-ptx-tests TEST_PREFIX ptx. NO_PRETTY_VALUES DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

add_test(NAME ptx.Checks.AnUnknownRuntimeCallDoesNotLink
  COMMAND ${CMAKE_CXX_COMPILER} -r -o unknown_call.o
          $<FILTER:$<TARGET_OBJECTS:fabevo_ptx_runtime>,INCLUDE,\\.o$>
          -Wl,--require-defined=cudaMalloc,--require-defined=cudaGraphLaunch COMMAND_EXPAND_LISTS)
set_tests_properties(ptx.Checks.AnUnknownRuntimeCallDoesNotLink PROPERTIES
  PASS_REGULAR_EXPRESSION "cudaGraphLaunch.* not defined" FAIL_REGULAR_EXPRESSION "cudaMalloc")
