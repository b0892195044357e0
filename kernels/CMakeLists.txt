# This leaves the CUDA runtime unlinked: a program adds fabevo_runtime, or the tests' stand-in.
add_library(fabevo_kernels STATIC
  auto_evaluator.cpp
  cpu/instruction_sets.cpp
  cpu/lattice.cpp
  cpu/lattice_sweep.cpp
  cpu/lattice_walk.cpp
  cpu/thread_pool.cpp
  cuda/devices.cpp
  lattice/grid.cpp
  lattice/problem.cpp
  reference/lattice.cpp)
target_include_directories(fabevo_kernels SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
target_link_libraries(fabevo_kernels PUBLIC fabevo_options PRIVATE hwy::hwy TBB::tbb)

add_library(fabevo_runtime INTERFACE)
if(FABEVO_HAS_CUDA)
  target_sources(fabevo_kernels PRIVATE
    cuda/device_wide.cu
    cuda/lattice.cu
    cuda/pipeline.cpp)
  target_include_directories(fabevo_kernels SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(fabevo_runtime INTERFACE CUDA::cudart_static)
endif()
