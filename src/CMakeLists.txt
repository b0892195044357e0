file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX "/(cli/main|cli/mpi_transport|api/[a-z_]+)\\.cpp$")
add_library(fabevo_app STATIC ${sources})
fabevo_compile_in_batches(fabevo_app)
target_include_directories(fabevo_app SYSTEM PRIVATE ${CXXOPTS_INCLUDE_DIR})
target_link_libraries(fabevo_app
  PUBLIC fabevo_host PRIVATE Iconv::Iconv nlohmann_json::nlohmann_json PkgConfig::Pugixml PkgConfig::Utf8proc
  PkgConfig::Zip ZLIB::ZLIB)
target_compile_definitions(fabevo_app PUBLIC
  FABEVO_HAS_LIBPQ=$<BOOL:${Libpq_FOUND}> FABEVO_HAS_PG_QUERY=$<BOOL:${FABEVO_HAS_PG_QUERY}>
  FABEVO_HAS_MPI=$<BOOL:${MPI_CXX_FOUND}> FABEVO_HAS_XLSX_WRITER=$<BOOL:${FABEVO_HAS_XLSX_WRITER}>)
if(FABEVO_HAS_XLSX_WRITER)
  target_include_directories(fabevo_app SYSTEM PRIVATE ${XLSX_WRITER_INCLUDE_DIR})
  target_link_libraries(fabevo_app PRIVATE ${XLSX_WRITER_LIBRARY})
endif()
if(Libpq_FOUND)
  target_link_libraries(fabevo_app PRIVATE PkgConfig::Libpq)
endif()
if(FABEVO_HAS_PG_QUERY)
  target_include_directories(fabevo_app SYSTEM PRIVATE ${PG_QUERY_INCLUDE_DIR} ${PROTOBUF_C_INCLUDE_DIR})
  target_link_libraries(fabevo_app PRIVATE ${PG_QUERY_LIBRARY})
endif()
target_precompile_headers(fabevo_app PRIVATE ${FABEVO_COMMON_HEADERS} <filesystem> <variant>)
# GCC warns of its file-local member types when this file is included and not compiled alone.
set_property(SOURCE io/xlsx/workbook.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
# The header of libxlsxwriter defines macros with common names.
set_property(SOURCE report/workbook_writer.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
set_property(SOURCE cli/program.cpp PROPERTY COMPILE_DEFINITIONS FABEVO_VERSION="${PROJECT_VERSION}")

# The program. The tests link the same objects with another CUDA runtime.
add_library(fabevo_main OBJECT cli/main.cpp cli/mpi_transport.cpp)
target_link_libraries(fabevo_main PUBLIC fabevo_app $<TARGET_NAME_IF_EXISTS:MPI::MPI_CXX>)

add_executable(fabevo)
target_link_libraries(fabevo PRIVATE fabevo_main fabevo_runtime)
set_target_properties(fabevo PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# What include/fabevo declares, for the shared library, the Python module and the tests.
file(GLOB api_sources CONFIGURE_DEPENDS api/*.cpp)
add_library(fabevo_api OBJECT ${api_sources})
fabevo_compile_in_batches(fabevo_api)
target_link_libraries(fabevo_api PUBLIC fabevo_app)

add_library(fabevo_library SHARED)
add_library(fabevo::fabevo ALIAS fabevo_library)
target_link_libraries(fabevo_library PRIVATE fabevo_api fabevo_runtime)
target_compile_features(fabevo_library PUBLIC cxx_std_20)
target_include_directories(fabevo_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set_target_properties(fabevo_library PROPERTIES OUTPUT_NAME fabevo EXPORT_NAME fabevo
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
