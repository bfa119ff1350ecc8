# A sanitizer's own memory would swamp what is measured.
if(EDAS_PYTHON AND NOT EDAS_SANITIZE)
  add_test(NAME memory_estimate
           COMMAND ${EDAS_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/estimate_test.py $<TARGET_FILE:edas>)
endif()
