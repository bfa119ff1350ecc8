if(EDAS_PYTHON)
  add_test(NAME layer_check COMMAND ${EDAS_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/check_test.py)
endif()
