set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# Most of the time to compile host/ and src/ goes to templates that many files share, so a unity
# build, which compiles several files as one, is far quicker.
function(fabevo_compile_in_batches target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ${FABEVO_UNITY_BUILD} UNITY_BUILD_BATCH_SIZE 24)
endfunction()

# The same objects go into the program, the shared library and the Python module.
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_CUDA_VISIBILITY_PRESET hidden)

# Every target of ours links this. A fused multiply-add rounds once where a multiply and an add
# round twice, so leaving the choice to the compiler would make back ends disagree.
add_library(fabevo_options INTERFACE)
target_include_directories(fabevo_options INTERFACE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
target_compile_definitions(fabevo_options INTERFACE FABEVO_HAS_CUDA=$<BOOL:${FABEVO_HAS_CUDA}>)

set(cxx_options -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow -Wnon-virtual-dtor)
set(cuda_options --fmad=false --extended-lambda --no-compress -Xcompiler=-ffp-contract=off)
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12")
  list(APPEND cxx_options -Wno-restrict) # GCC bug 105329: false alarms inside std::string.
endif()
if(FABEVO_WARNINGS_AS_ERRORS)
  list(APPEND cxx_options -Werror)
  list(APPEND cuda_options -Werror=all-warnings -Xptxas=--warn-on-spills)
endif()
if(FABEVO_SANITIZERS)
  list(APPEND cxx_options -fsanitize=${FABEVO_SANITIZERS} -fno-sanitize-recover=all)
  target_link_options(fabevo_options INTERFACE -fsanitize=${FABEVO_SANITIZERS})
endif()
target_compile_options(fabevo_options INTERFACE
  "$<$<COMPILE_LANGUAGE:CXX>:${cxx_options}>" "$<$<COMPILE_LANGUAGE:CUDA>:${cuda_options}>")

# Parsing these is half the time that a small file takes to compile.
set(FABEVO_COMMON_HEADERS <algorithm> <atomic> <chrono> <cmath> <functional> <map> <memory>
    <optional> <span> <string> <vector> <fmt/format.h>)
