# Sets FABEVO_HAS_CUDA, and enables the language if it is true. Otherwise FABEVO_WHY_NO_CUDA says
# why, for `fabevo devices`.
include(CheckLanguage)
include(${CMAKE_CURRENT_LIST_DIR}/CudaArchitectures.cmake)

# Sets FABEVO_WHY_NO_CUDA unless there is a toolkit that works.
macro(fabevo_find_toolkit)
  if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
    unset(CMAKE_CUDA_COMPILER CACHE)  # A toolkit may have been installed since the last look.
    find_program(FABEVO_NVCC nvcc PATHS /usr/local/cuda/bin)
    if(FABEVO_NVCC)
      set(ENV{CUDACXX} ${FABEVO_NVCC})
    endif()
  endif()
  if(CMAKE_CUDA_COMPILER OR DEFINED ENV{CUDACXX})
    check_language(CUDA)
    set(FABEVO_WHY_NO_CUDA "nvcc does not work with this C++ compiler, and CUDAHOSTCXX can name an older one")
  else()
    set(FABEVO_WHY_NO_CUDA "nvcc was not found")
  endif()
  if(CMAKE_CUDA_COMPILER)
    set(FABEVO_WHY_NO_CUDA "the CUDA toolkit is older than 12.0, or lacks its runtime library")
    find_package(CUDAToolkit 12 QUIET)
    if(CUDAToolkit_FOUND)
      unset(FABEVO_WHY_NO_CUDA)
    endif()
  endif()
endmacro()

# Sets CMAKE_CUDA_ARCHITECTURES and FABEVO_CUDA_CHOICE, or else FABEVO_WHY_NO_CUDA. It is a function
# since CMake's own modules mistake some plain names of variables for theirs.
function(fabevo_set_architectures)
  if(DEFINED CMAKE_CUDA_ARCHITECTURES OR DEFINED ENV{CUDAARCHS})
    return()
  endif()
  fabevo_nvcc_architectures(${CMAKE_CUDA_COMPILER} supported)
  if(FABEVO_COMMON_GPUS)
    set(gpus ${FABEVO_OLDEST_ARCHITECTURE} ${FABEVO_COMMON_ARCHITECTURES})
  else()
    fabevo_gpu_architectures(gpus)
  endif()
  fabevo_choose_architectures("${gpus}" "${supported}" chosen reason)
  if(chosen)
    set(CMAKE_CUDA_ARCHITECTURES "${chosen}" CACHE STRING "CUDA architectures")
    set(FABEVO_CUDA_CHOICE ": ${reason}" PARENT_SCOPE)
  else()
    set(FABEVO_WHY_NO_CUDA "${reason}" PARENT_SCOPE)
  endif()
endfunction()

if(FABEVO_CUDA)
  fabevo_find_toolkit()
else()
  set(FABEVO_WHY_NO_CUDA "FABEVO_CUDA is off")
endif()
if(NOT FABEVO_WHY_NO_CUDA)
  fabevo_set_architectures()
endif()
if(FABEVO_WHY_NO_CUDA)
  set(FABEVO_HAS_CUDA OFF)
  message(NOTICE "Building without the cuda back end: ${FABEVO_WHY_NO_CUDA}")
  return()
endif()

set(FABEVO_HAS_CUDA ON)
enable_language(CUDA)
string(REPLACE ";" " " FABEVO_CUDA_TARGETS "${CMAKE_CUDA_ARCHITECTURES}")
message(NOTICE "Building with CUDA ${CUDAToolkit_VERSION} for ${FABEVO_CUDA_TARGETS}${FABEVO_CUDA_CHOICE}")

# Each program links its runtime by name, so that the tests can put their own in its place. CMake
# 3.22 cannot test the compiler with this set, so it comes after enable_language().
set(CMAKE_CUDA_RUNTIME_LIBRARY None)

# CMake before 3.25.2 does not know nvcc's flag for C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_EXTENSIONS OFF)
