# The system's Python comes first, because it is the one that sees the packaged modules.
find_program(EDAS_PYTHON python3 HINTS /usr/bin)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(edas_test_support STATIC ${support_sources})
target_include_directories(edas_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(edas_test_support PUBLIC edas_core doctest::doctest edas_warnings)
# The tests' own code needs little optimisation, and compiles in half the time without it.
target_compile_options(edas_test_support PUBLIC -Og)
set_target_properties(edas_test_support PROPERTIES UNITY_BUILD ${EDAS_UNITY_BUILD})
target_compile_definitions(edas_test_support PUBLIC DOCTEST_CONFIG_SUPER_FAST_ASSERTS
                                             PRIVATE EDAS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

if(EDAS_SANITIZE)
  target_compile_definitions(edas_test_support PUBLIC EDAS_SANITIZED)
endif()

# Tests may start the program at EDAS_PROGRAM and, with MPI, mpirun at EDAS_MPIEXEC.
add_dependencies(edas_test_support edas)
target_compile_definitions(edas_test_support PUBLIC EDAS_PROGRAM="$<TARGET_FILE:edas>")
if(EDAS_WITH_MPI AND MPIEXEC_EXECUTABLE)
  target_compile_definitions(edas_test_support PUBLIC EDAS_MPIEXEC="${MPIEXEC_EXECUTABLE}")
endif()

# Each layer is one test program. Its folders that hold *_test.cpp files are compiled as one file each.
file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*/*_test.cpp)
list(TRANSFORM folders REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES folders)
set(data_tests "include([[${CMAKE_CURRENT_SOURCE_DIR}/support/data_tests.cmake]])\n")
foreach(folder IN LISTS folders)
  cmake_path(GET folder PARENT_PATH layer)
  cmake_path(GET folder FILENAME unit)
  if(NOT TARGET test_${layer})
    add_executable(test_${layer})
    target_link_libraries(test_${layer} PRIVATE edas_test_support)
    # The generator expression keeps multi-configuration generators from adding a folder.
    set_target_properties(test_${layer} PROPERTIES
      UNITY_BUILD ${EDAS_UNITY_BUILD} UNITY_BUILD_MODE GROUP
      RUNTIME_OUTPUT_DIRECTORY $<1:${CMAKE_CURRENT_BINARY_DIR}>)
    string(APPEND data_tests "edas_add_data_test(${layer} [[${CMAKE_CURRENT_BINARY_DIR}/test_${layer}]])\n")
  endif()
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(test_${layer} PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${unit})
  add_test(NAME ${folder}
           COMMAND test_${layer} "--source-file=*/${folder}/*" "--test-case-exclude=[data]*")
  set_tests_properties(${folder} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 \\|")
endforeach()
file(GENERATE OUTPUT data_tests.cmake CONTENT "${data_tests}")
set_property(DIRECTORY PROPERTY TEST_INCLUDE_FILES ${CMAKE_CURRENT_BINARY_DIR}/data_tests.cmake)

# Without libFuzzer the fuzzers are still compiled, so that they keep up with the parsers.
file(GLOB fuzzer_sources CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
add_custom_target(fuzzers)
foreach(source IN LISTS fuzzer_sources)
  cmake_path(GET source STEM fuzzer)
  if(EDAS_BUILD_FUZZERS)
    add_executable(${fuzzer} ${source})
    target_link_options(${fuzzer} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${fuzzer} OBJECT ${source})
  endif()
  target_link_libraries(${fuzzer} PRIVATE edas_test_support)
  add_dependencies(fuzzers ${fuzzer})
endforeach()

# A folder's tests.cmake registers its other tests, such as scripts run by ${EDAS_PYTHON}.
file(GLOB hooks CONFIGURE_DEPENDS */tests.cmake */*/tests.cmake)
foreach(hook IN LISTS hooks)
  include(${hook})
endforeach()
