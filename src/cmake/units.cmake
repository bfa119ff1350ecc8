# Most of the time to compile would go to the same library headers and templates, again and again,
# and to optimising code that runs once. So sources are compiled in a few large units, and
# no harder than they deserve.

# An object library whose files a release build compiles with the flag `optimisation`.
function(edas_add_objects target optimisation)
  add_library(${target} OBJECT)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON UNITY_BUILD ${EDAS_UNITY_BUILD} UNITY_BUILD_MODE GROUP)
  target_link_libraries(${target} PRIVATE edas_internal edas_warnings)
  # A parent project that sets no build type still gets a fast simulator.
  target_compile_options(${target} PRIVATE "$<$<CONFIG:Release,>:${optimisation};-DNDEBUG>")
  set(objects ${objects} $<TARGET_OBJECTS:${target}> PARENT_SCOPE)
endfunction()

# Adds sources, and folders of them, as one unit; with the name "" each is its own. A folder leaves
# out the files that an earlier unit took. The files of a unit share their private names.
function(edas_add_unit target name)
  foreach(item IN LISTS ARGN)
    set(sources ${item})
    if(NOT item MATCHES "\\.cpp$")
      file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${item}/*.cpp)
      list(REMOVE_ITEM sources ${listed_sources})
    endif()
    target_sources(${target} PRIVATE ${sources})
    if(name)
      set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
    endif()
    list(APPEND listed_sources ${sources})
  endforeach()
  set(listed_sources ${listed_sources} PARENT_SCOPE)
endfunction()
