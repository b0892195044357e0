file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
add_library(fabevo_app STATIC ${sources})
target_include_directories(fabevo_app SYSTEM PRIVATE ${CXXOPTS_INCLUDE_DIR})
target_link_libraries(fabevo_app
  PUBLIC fabevo_host PRIVATE nlohmann_json::nlohmann_json PkgConfig::Pugixml PkgConfig::Zip ZLIB::ZLIB)
target_compile_definitions(fabevo_app PUBLIC
  FABEVO_HAS_LIBPQ=$<BOOL:${Libpq_FOUND}> FABEVO_HAS_PG_QUERY=$<BOOL:${FABEVO_HAS_PG_QUERY}>)
if(Libpq_FOUND)
  target_link_libraries(fabevo_app PRIVATE PkgConfig::Libpq)
endif()
if(FABEVO_HAS_PG_QUERY)
  target_include_directories(fabevo_app SYSTEM PRIVATE ${PG_QUERY_INCLUDE_DIR} ${PROTOBUF_C_INCLUDE_DIR})
  target_link_libraries(fabevo_app PRIVATE ${PG_QUERY_LIBRARY})
endif()
target_precompile_headers(fabevo_app PRIVATE ${FABEVO_COMMON_HEADERS} <filesystem> <variant>)
set_property(SOURCE cli/program.cpp PROPERTY COMPILE_DEFINITIONS FABEVO_VERSION="${PROJECT_VERSION}")

add_library(fabevo_main OBJECT main.cpp)
target_link_libraries(fabevo_main PRIVATE fabevo_options)

add_executable(fabevo $<TARGET_OBJECTS:fabevo_main>)
target_link_libraries(fabevo PRIVATE fabevo_app fabevo_runtime)
set_target_properties(fabevo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
