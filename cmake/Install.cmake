# `cmake --install`, the CMake package and the .deb.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS fabevo)
install(TARGETS fabevo_library EXPORT fabevo INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY data DESTINATION ${CMAKE_INSTALL_DATADIR}/fabevo)
install(DIRECTORY docs examples TYPE DOC)
install(FILES LICENSE README.md TYPE DOC)

# The library is shared and hides what it links, so the package has no dependencies to find.
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fabevo)
install(EXPORT fabevo NAMESPACE fabevo:: FILE fabevo-config.cmake DESTINATION ${package_dir})
write_basic_package_version_file(fabevo-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fabevo-config-version.cmake DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The fabevo project")
  set(CPACK_PACKAGE_DESCRIPTION "The program, the C++ library with its CMake package, and examples.")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_STRIP_FILES ON)
  include(CPack)
endif()
