file(GLOB sources CONFIGURE_DEPENDS *.cpp)
# A domain of its own keeps its translation of exceptions from other nanobind modules.
nanobind_add_module(edas_python NB_DOMAIN edas NB_SUPPRESS_WARNINGS NOMINSIZE ${sources})
target_link_libraries(edas_python PRIVATE edas_core edas_warnings)
# The engine's copies of its libraries' templates must not meet those of another extension.
target_link_options(edas_python PRIVATE LINKER:--exclude-libs,ALL)
set(package ${PROJECT_BINARY_DIR}/python/edas)
set_target_properties(edas_python PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> INSTALL_RPATH_USE_LINK_PATH ON
  UNITY_BUILD ${EDAS_UNITY_BUILD})

if(SKBUILD)
  install(TARGETS edas_python DESTINATION edas)
else()
  # With these links, the build folder holds a package that PYTHONPATH can name.
  file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/edas edas/*.py* edas/py.typed)
  file(MAKE_DIRECTORY ${package})
  foreach(module IN LISTS modules)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/edas/${module} ${package}/${module} SYMBOLIC)
  endforeach()
endif()
