# This leaves the CUDA runtime unlinked: a program adds fabevo_runtime, or the tests' stand-in.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
set(runtime_users backends/cuda/loaded_module.cpp backends/cuda/pipeline.cpp problems/custom/cuda.cpp)
list(TRANSFORM runtime_users PREPEND ${CMAKE_CURRENT_SOURCE_DIR}/)
list(REMOVE_ITEM sources ${runtime_users})
add_library(fabevo_kernels STATIC ${sources})
# A Highway source includes itself once for each instruction set, so it must be compiled alone.
set_target_properties(fabevo_kernels PROPERTIES UNITY_BUILD OFF)
target_link_libraries(fabevo_kernels PUBLIC fabevo_options PRIVATE fmt::fmt TBB::tbb)
target_compile_definitions(fabevo_kernels PUBLIC FABEVO_HAS_HIGHWAY=$<BOOL:${FABEVO_HAS_HIGHWAY}>)
if(FABEVO_HAS_HIGHWAY)
  target_link_libraries(fabevo_kernels PRIVATE hwy::hwy)
  # Each instruction set is another copy of the kernels to compile. Nearly every processor with
  # SSSE3 has SSE4 too, and the others run the portable code.
  target_compile_definitions(fabevo_kernels PRIVATE HWY_DISABLED_TARGETS=HWY_SSSE3)
else()
  foreach(header foreach_target highway)
    file(CONFIGURE OUTPUT one_lane/hwy/${header}.h CONTENT "#include \"kernels/backends/cpu/one_lane.hpp\"\n")
  endforeach()
  target_include_directories(fabevo_kernels BEFORE PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/one_lane)
endif()

add_library(fabevo_runtime INTERFACE)
if(FABEVO_HAS_CUDA)
  file(GLOB_RECURSE device_sources CONFIGURE_DEPENDS *.cu)
  target_sources(fabevo_kernels PRIVATE ${device_sources} ${runtime_users})
  # A job loads only the modules of its own problem, and those that belong to none.
  foreach(source IN LISTS device_sources)
    set(problem "")
    if(source MATCHES "^.*/kernels/problems/([^/]+)/")
      set(problem ${CMAKE_MATCH_1})
    endif()
    set_source_files_properties(${source} PROPERTIES
      COMPILE_DEFINITIONS FABEVO_MODULE_PROBLEM="${problem}"
      COMPILE_OPTIONS "-include;${CMAKE_CURRENT_SOURCE_DIR}/backends/cuda/module.cuh")
  endforeach()
  # These kernels are CUB's, whose own tuning of the radix sort spills on some architectures.
  set_property(SOURCE backends/cuda/device_wide.cu APPEND PROPERTY COMPILE_OPTIONS -Xptxas=--disable-warnings)
  target_include_directories(fabevo_kernels SYSTEM PRIVATE ${CUDAToolkit_INCLUDE_DIRS})
  target_link_libraries(fabevo_runtime INTERFACE CUDA::cudart_static)
else()
  set_property(SOURCE backends/cuda/devices.cpp PROPERTY
    COMPILE_DEFINITIONS "FABEVO_WHY_NO_CUDA=\"${FABEVO_WHY_NO_CUDA}\"")
endif()
