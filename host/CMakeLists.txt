file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fabevo_host STATIC ${sources})
fabevo_compile_in_batches(fabevo_host)
target_link_libraries(fabevo_host PUBLIC fabevo_kernels fmt::fmt PRIVATE PkgConfig::Clp Threads::Threads)
target_include_directories(fabevo_host SYSTEM PRIVATE ${XXHASH_INCLUDE_DIR})
target_precompile_headers(fabevo_host PRIVATE ${FABEVO_COMMON_HEADERS})

include(${PROJECT_SOURCE_DIR}/cmake/EmbeddedHeaders.cmake)
fabevo_embed_headers(embedded_headers.cpp kernels/backends/cuda/standard_library.cuh
  kernels/problems/custom/checked_build.hpp kernels/problems/custom/gpu_build.cuh)
target_sources(fabevo_host PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/embedded_headers.cpp)
set_property(SOURCE ${CMAKE_CURRENT_BINARY_DIR}/embedded_headers.cpp jit/nvrtc.cpp
  PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
target_link_libraries(fabevo_host PRIVATE ${CMAKE_DL_LIBS})
set_property(SOURCE jit/nvrtc.cpp PROPERTY COMPILE_DEFINITIONS
  FABEVO_CUDA_MAJOR="${CUDAToolkit_VERSION_MAJOR}" FABEVO_CUDA_LIBRARIES="${CUDAToolkit_LIBRARY_DIR}")
