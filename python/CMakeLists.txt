find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

pybind11_add_module(_core NO_EXTRAS core.cpp)
target_link_libraries(_core PRIVATE fabevo_api fabevo_runtime)

if(SKBUILD)
  install(TARGETS _core DESTINATION fabevo)
  # The command is the program itself, so it starts as fast and takes signals and MPI the same way.
  install(TARGETS fabevo DESTINATION ${SKBUILD_SCRIPTS_DIR})
endif()
