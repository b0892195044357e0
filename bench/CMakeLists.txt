add_executable(fabevo-sweep sweep_main.cpp)
target_link_libraries(fabevo-sweep PRIVATE fabevo_app fabevo_runtime)
target_compile_options(fabevo-sweep PRIVATE -O0)  # The programs here only call what is timed.

add_executable(fabevo-flow-shop ${PROJECT_SOURCE_DIR}/examples/flow_shop.cpp)  # For the notebook.
target_link_libraries(fabevo-flow-shop PRIVATE fabevo::fabevo)

if(TARGET fabevo_ptx_runtime)
  add_executable(fabevo-costs costs_main.cpp)
  target_link_libraries(fabevo-costs
    PRIVATE fabevo_app fabevo_ptx_runtime nlohmann_json::nlohmann_json)
  target_compile_options(fabevo-costs PRIVATE -O0)
endif()

find_package(benchmark QUIET)
find_library(PAGMO_LIBRARY pagmo)
find_library(BOOST_SERIALIZATION_LIBRARY boost_serialization)
if(NOT benchmark_FOUND OR NOT PAGMO_LIBRARY OR NOT BOOST_SERIALIZATION_LIBRARY)
  message(NOTICE "Building without pagmo or Google Benchmark: no fabevo-bench and no fabevo-pagmo")
  return()
endif()

add_library(fabevo_bench_support STATIC baselines.cpp pagmo.cpp)
target_link_libraries(fabevo_bench_support
  PUBLIC fabevo_app PRIVATE ${PAGMO_LIBRARY} ${BOOST_SERIALIZATION_LIBRARY})

add_executable(fabevo-bench main.cpp)
target_link_libraries(fabevo-bench PRIVATE fabevo_bench_support benchmark::benchmark fabevo_runtime)

add_executable(fabevo-pagmo pagmo_main.cpp)
target_link_libraries(fabevo-pagmo PRIVATE fabevo_bench_support fabevo_runtime)

foreach(target fabevo-bench fabevo-pagmo)
  target_compile_options(${target} PRIVATE -O0)
endforeach()
