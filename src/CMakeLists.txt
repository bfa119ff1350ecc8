# The sources are compiled once, into two libraries:
#   edas_core    static, with the internal headers, for the program and the tests
#   edas::edas   shared, with the public headers alone, so users need none of our dependencies
# Fused multiply-adds are written out in the kernels, so that rounding never depends on inlining.
set(exact_rounding -ffp-contract=off)

add_library(edas_internal INTERFACE)
target_include_directories(edas_internal INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(edas_internal INTERFACE
  ${exact_rounding} -fno-math-errno -fno-semantic-interposition)
target_link_libraries(edas_internal INTERFACE edas_dependencies)

file(GLOB_RECURSE embedded_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}
  ${PROJECT_SOURCE_DIR}/configs/*.json parts/*.json results/*.css results/*.js faces/*.sh)
list(TRANSFORM embedded_files PREPEND ${PROJECT_SOURCE_DIR}/ OUTPUT_VARIABLE embedded_paths)
set(embedded_source ${CMAKE_CURRENT_BINARY_DIR}/embedded.cpp)
add_custom_command(OUTPUT ${embedded_source} VERBATIM
  COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} "-DFILES=${embedded_files}"
          -DOUTPUT=${embedded_source} -P ${CMAKE_CURRENT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded_paths} cmake/embed.cmake)
add_custom_target(edas_embedded DEPENDS ${embedded_source})

include(cmake/units.cmake)
set(listed_sources faces/cli/main.cpp)

edas_add_objects(edas_kernels -O3)
target_precompile_headers(edas_kernels PRIVATE
  <algorithm> <array> <cmath> <filesystem> <functional> <map> <memory> <optional> <span> <string>
  <variant> <vector> <chrono> <fstream> <mutex> <set> <fmt/format.h> $<$<STREQUAL:${CMAKE_SYSTEM_PROCESSOR},x86_64>:<immintrin.h$<ANGLE-R>>)
edas_add_unit(edas_kernels eigen engine/exact base/kernels/symmetric_eigen.cpp
              parts/problems/linear_model_hessian.cpp)
# Each of Highway's files includes itself once for every instruction set, so it stands alone.
foreach(file engine/network/stale_channels engine/network/wait_channels
             engine/network/lockstep base/kernels/pulls
             parts/problems/sample_gradient parts/problems/quadratic_gradient
             base/kernels/draws base/kernels/fused base/kernels/lane_values base/kernels/products
             base/kernels/stencil base/kernels/sums)
  edas_add_unit(edas_kernels "" ${file}.cpp)
endforeach()

edas_add_objects(edas_simulation -O2)
edas_add_unit(edas_simulation engine
              engine parts/metrics parts/problems base/kernels parts/algorithms/classes
              parts/algorithms/compressor.cpp parts/algorithms/scheduled.cpp parts/graph/wiring.cpp
              results/analysis/estimate.cpp results/analysis/smoothing.cpp
              results/analysis/transient.cpp)

edas_add_objects(edas_readers -Os)
edas_add_unit(edas_readers readers files parts/graph parts/shards base/topology base/support)

# These take whatever the others left. The shortest comes last, so that two cores finish together.
edas_add_objects(edas_rest -Og)
edas_add_unit(edas_rest results results study/cases run faces/api)
edas_add_unit(edas_rest experiment base parts study)
edas_add_unit(edas_rest commands faces/cli ${embedded_source})
add_dependencies(edas_rest edas_embedded)
target_compile_definitions(edas_rest PRIVATE EDAS_VERSION="${PROJECT_VERSION}")

# GCC takes one precompiled header at -O3 and -O2 alike, and up to version 12 at -Og too.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND NOT CMAKE_DISABLE_PRECOMPILE_HEADERS)
  target_precompile_headers(edas_simulation REUSE_FROM edas_kernels)
  if(CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    target_precompile_headers(edas_rest REUSE_FROM edas_kernels)
  endif()
endif()

if(EDAS_WITH_MPI)
  target_compile_definitions(edas_rest PRIVATE EDAS_WITH_MPI=1 ${MPI_CXX_COMPILE_DEFINITIONS})
  target_include_directories(edas_rest SYSTEM PRIVATE ${MPI_CXX_INCLUDE_DIRS})
  target_link_libraries(edas_internal INTERFACE $<LINK_ONLY:MPI::MPI_CXX>)
endif()

add_library(edas_core STATIC ${objects})
target_link_libraries(edas_core PUBLIC edas_internal)

add_library(edas_shared SHARED ${objects})
add_library(edas::edas ALIAS edas_shared)
set_target_properties(edas_shared PROPERTIES
  OUTPUT_NAME edas EXPORT_NAME edas INSTALL_RPATH_USE_LINK_PATH ON
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_include_directories(edas_shared INTERFACE
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_compile_features(edas_shared INTERFACE cxx_std_20)
target_compile_options(edas_shared INTERFACE $<$<COMPILE_LANGUAGE:CXX>:${exact_rounding}>)
target_link_libraries(edas_shared PRIVATE edas_internal)
if(NOT APPLE)
  target_link_options(edas_internal INTERFACE LINKER:--as-needed)
  target_link_options(edas_shared PRIVATE
    LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map)
endif()

# With the static library inside it, the program starts sooner and runs from any folder.
add_executable(edas faces/cli/main.cpp)
target_link_libraries(edas PRIVATE edas_core edas_warnings)
set_target_properties(edas PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} INSTALL_RPATH_USE_LINK_PATH ON)
