find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(fabevo-bench ${sources})
target_link_libraries(fabevo-bench PRIVATE fabevo_host benchmark::benchmark fabevo_runtime)
