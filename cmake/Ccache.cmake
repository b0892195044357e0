# Compiles C++ and CUDA through ccache if it is installed, unless a launcher is chosen already.
find_program(FABEVO_CCACHE ccache)
if(NOT FABEVO_CCACHE)
  return()
endif()

# The base folder lets checkouts in different places share results. The sloppiness is what ccache
# needs in order to cache files that use a precompiled header.
foreach(language CXX CUDA)
  if(NOT DEFINED CMAKE_${language}_COMPILER_LAUNCHER)
    set(CMAKE_${language}_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
        CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
        CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
        ${FABEVO_CCACHE})
  endif()
endforeach()
