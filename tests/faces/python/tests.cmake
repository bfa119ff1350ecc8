if(TARGET edas_python)
  nanobind_add_module(neighbour NB_SUPPRESS_WARNINGS ${CMAKE_CURRENT_LIST_DIR}/neighbour.cpp)
  set_target_properties(neighbour PROPERTIES LIBRARY_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/python>)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -q -p no:cacheprovider
           WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  set_tests_properties(python PROPERTIES ENVIRONMENT
    "PYTHONPATH=${PROJECT_BINARY_DIR}/python;EDAS_PROGRAM=$<TARGET_FILE:edas>")
endif()
