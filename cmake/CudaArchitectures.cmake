# Which GPU architectures to compile for. `cmake -P` can run this alone, as the tests do.

# The kernels pass their data as __grid_constant__, and rely on Volta's scheduling of threads.
set(FABEVO_OLDEST_ARCHITECTURE 70)
# The driver compiles this PTX for any GPU from Turing on. It is also what the tests execute.
set(FABEVO_PTX_ARCHITECTURE 75)
# T4; A100; A10 and RTX 30; L4 and RTX 40; H100; B200; RTX 50.
set(FABEVO_COMMON_ARCHITECTURES 75 80 86 89 90 100 120)

# Sets `result` to the architectures, such as 86, that an nvcc has machine code for.
function(fabevo_nvcc_architectures nvcc result)
  execute_process(COMMAND ${nvcc} --list-gpu-code OUTPUT_VARIABLE listed ERROR_QUIET)
  string(REGEX MATCHALL "[0-9]+" numbers "${listed}")
  set(${result} "${numbers}" PARENT_SCOPE)
endfunction()

# Sets `result` to the architectures of the GPUs in this machine.
function(fabevo_gpu_architectures result)
  execute_process(COMMAND nvidia-smi --query-gpu=compute_cap --format=csv,noheader
                  OUTPUT_VARIABLE listed ERROR_QUIET RESULT_VARIABLE status)
  set(numbers "")
  if(status EQUAL 0)
    string(REGEX MATCHALL "[0-9]+\\.[0-9]+" numbers "${listed}")
    list(TRANSFORM numbers REPLACE "\\." "")
    list(REMOVE_DUPLICATES numbers)
  endif()
  set(${result} "${numbers}" PARENT_SCOPE)
endfunction()

# Sets `result` to a value for CMAKE_CUDA_ARCHITECTURES that serves the `gpus` with a toolkit that
# has the `supported` ones, and `reason` to a sentence for each GPU. The value is empty if there are
# GPUs and none can be served.
function(fabevo_choose_architectures gpus supported result reason)
  set(chosen "")
  set(sentences "")
  foreach(gpu IN LISTS gpus)
    string(REGEX REPLACE "(.)$" ".\\1" capability ${gpu})
    if(gpu LESS FABEVO_OLDEST_ARCHITECTURE)
      list(APPEND sentences "compute capability ${capability} is too old with any toolkit, since the kernels need 7.0")
    elseif(gpu IN_LIST supported)
      list(APPEND chosen ${gpu}-real ${FABEVO_PTX_ARCHITECTURE}-virtual)
      list(APPEND sentences "machine code for compute capability ${capability}")
    elseif(gpu GREATER FABEVO_PTX_ARCHITECTURE)
      list(APPEND chosen ${FABEVO_PTX_ARCHITECTURE}-virtual)
      list(APPEND sentences "PTX for compute capability ${capability}, which this toolkit does not know, so the driver compiles it at the first run")
    else()
      list(APPEND sentences "compute capability ${capability} is too old for this toolkit, and CUDA 12.0 to 12.9 would serve it")
    endif()
  endforeach()
  if(NOT gpus)
    set(chosen ${FABEVO_PTX_ARCHITECTURE}-real ${FABEVO_PTX_ARCHITECTURE}-virtual)
    set(sentences "no GPU was found, so machine code for compute capability 7.5 and PTX for later ones")
  endif()
  list(REMOVE_DUPLICATES chosen)
  list(JOIN sentences ", and " sentence)
  set(${result} "${chosen}" PARENT_SCOPE)
  set(${reason} "${sentence}" PARENT_SCOPE)
endfunction()
