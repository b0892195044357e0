file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
add_library(fabevo_host STATIC ${sources})
target_link_libraries(fabevo_host PUBLIC fabevo_kernels fmt::fmt PRIVATE PkgConfig::Cbc)
target_precompile_headers(fabevo_host PRIVATE ${FABEVO_COMMON_HEADERS})
