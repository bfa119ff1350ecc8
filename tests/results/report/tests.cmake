if(EDAS_PYTHON)
  add_test(NAME report_in_browser
           COMMAND ${EDAS_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/browser_test.py $<TARGET_FILE:edas>)
  set_tests_properties(report_in_browser PROPERTIES SKIP_RETURN_CODE 77 TIMEOUT 300)
endif()
