# Keeps the benchmark's experiments valid. It times nothing, and needs neither NumPy nor MPI.
if(EDAS_PYTHON)
  add_test(NAME bench.quick COMMAND ${EDAS_PYTHON} -B ${CMAKE_CURRENT_LIST_DIR}/bench.py all
           --quick --edas $<TARGET_FILE:edas> --skip baselines asynchrony events python mpi)
endif()
