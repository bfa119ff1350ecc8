include(CMakePackageConfigHelpers)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/edas)
install(TARGETS edas)
install(TARGETS edas_shared EXPORT edas_targets)
install(DIRECTORY include/edas TYPE INCLUDE)
install(DIRECTORY configs DESTINATION ${CMAKE_INSTALL_DATADIR}/edas)
install(FILES README.md CITATION.cff TYPE DOC)
install(DIRECTORY docs examples TYPE DOC PATTERN CMakeLists.txt EXCLUDE)

# The library's dependencies are private, so the exported target is the whole package.
install(EXPORT edas_targets NAMESPACE edas:: FILE edasTargets.cmake DESTINATION ${package_dir})
write_basic_package_version_file(edasConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES src/cmake/edasConfig.cmake ${PROJECT_BINARY_DIR}/edasConfigVersion.cmake
        DESTINATION ${package_dir})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_CONTACT "The edas project" CACHE STRING "The maintainer named in the .deb")
  set(CPACK_PACKAGE_DESCRIPTION
      "The edas program and library, with headers, a CMake package and example experiments.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)  # also runs ldconfig on installation
  if(EDAS_WITH_MPI)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
  endif()
  include(CPack)
endif()
