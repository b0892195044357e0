# Sets FABEVO_HAS_CUDA, and enables the language if it is true.
include(CheckLanguage)

set(FABEVO_HAS_CUDA OFF)
if(FABEVO_CUDA)
  if(NOT CMAKE_CUDA_COMPILER AND NOT DEFINED ENV{CUDACXX})
    find_program(FABEVO_NVCC nvcc PATHS /usr/local/cuda/bin)
    if(FABEVO_NVCC)
      set(ENV{CUDACXX} ${FABEVO_NVCC})
    endif()
  endif()
  check_language(CUDA)
  if(CMAKE_CUDA_COMPILER)
    find_package(CUDAToolkit 12)
    set(FABEVO_HAS_CUDA ${CUDAToolkit_FOUND})
  endif()
endif()
if(NOT FABEVO_HAS_CUDA)
  message(STATUS "Building without the cuda back end")
  return()
endif()

# Machine code for the GPUs here, else for the oldest architecture. The PTX for that one lets the
# driver compile for any newer GPU, and is what the tests execute.
if(NOT DEFINED CMAKE_CUDA_ARCHITECTURES)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE capabilities ERROR_QUIET RESULT_VARIABLE status)
  set(architectures 75-real)
  if(status EQUAL 0 AND capabilities MATCHES "^[0-9]")
    string(REGEX MATCHALL "[0-9]+\\.[0-9]+" architectures "${capabilities}")
    list(TRANSFORM architectures REPLACE "([0-9]+)\\.([0-9]+)" "\\1\\2-real")
    list(REMOVE_DUPLICATES architectures)
  endif()
  set(CMAKE_CUDA_ARCHITECTURES "${architectures};75-virtual" CACHE STRING "CUDA architectures")
endif()

# Each program links its runtime by name, so that the tests can put their own in its place.
set(CMAKE_CUDA_RUNTIME_LIBRARY None)
enable_language(CUDA)

# CMake before 3.25.2 does not know nvcc's flag for C++20.
set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
set(CMAKE_CUDA_STANDARD 20)
set(CMAKE_CUDA_EXTENSIONS OFF)
