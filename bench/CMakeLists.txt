find_package(benchmark REQUIRED)
find_library(PAGMO_LIBRARY pagmo REQUIRED)
find_library(BOOST_SERIALIZATION_LIBRARY boost_serialization REQUIRED)

add_library(fabevo_bench_support STATIC baselines.cpp pagmo.cpp)
target_link_libraries(fabevo_bench_support
  PUBLIC fabevo_app PRIVATE ${PAGMO_LIBRARY} ${BOOST_SERIALIZATION_LIBRARY})

add_executable(fabevo-bench main.cpp)
target_link_libraries(fabevo-bench PRIVATE fabevo_bench_support benchmark::benchmark fabevo_runtime)

add_executable(fabevo-pagmo pagmo_main.cpp)
target_link_libraries(fabevo-pagmo PRIVATE fabevo_bench_support fabevo_runtime)

add_executable(fabevo-sweep sweep_main.cpp)
target_link_libraries(fabevo-sweep PRIVATE fabevo_bench_support fabevo_runtime)

if(TARGET fabevo_ptx_runtime)
  add_executable(fabevo-costs costs_main.cpp)
  target_link_libraries(fabevo-costs
    PRIVATE fabevo_bench_support fabevo_ptx_runtime nlohmann_json::nlohmann_json)
  target_compile_options(fabevo-costs PRIVATE -O0)
endif()

# These only call what is timed.
foreach(target fabevo-bench fabevo-pagmo fabevo-sweep)
  target_compile_options(${target} PRIVATE -O0)
endforeach()
