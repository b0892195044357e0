# A project of its own, which uses fabevo as installed.
cmake_minimum_required(VERSION 3.22)
project(fabevo-examples LANGUAGES CXX)

find_package(fabevo 0.1 REQUIRED)

foreach(example evaluate flow_shop solve own_objective)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE fabevo::fabevo)
endforeach()
