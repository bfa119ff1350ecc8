if(EDAS_PYTHON)
  add_test(NAME experiment_schema
           COMMAND ${EDAS_PYTHON} ${CMAKE_CURRENT_LIST_DIR}/validate_schema.py
                   $<TARGET_FILE:edas> ${PROJECT_SOURCE_DIR}/configs)
  set_tests_properties(experiment_schema PROPERTIES SKIP_RETURN_CODE 77)
endif()
