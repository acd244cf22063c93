# The tests that are Python scripts: they drive the executable, the bindings and installations.

# Debian installs SciPy for its own interpreter, which need not be the first on the path.
find_program(KEEL_PYTHON python3)
set(python_has_scipy OFF)
foreach(python "${KEEL_PYTHON}" /usr/bin/python3)
  execute_process(COMMAND "${python}" -c "import scipy" RESULT_VARIABLE failed OUTPUT_QUIET ERROR_QUIET)
  if(failed EQUAL 0)
    set(KEEL_PYTHON "${python}")
    set(python_has_scipy ON)
    break()
  endif()
endforeach()

# Further arguments go to add_test.
function(keel_add_script_test name folder pattern)
  add_test(NAME ${name} COMMAND "${KEEL_PYTHON}" -B -m unittest discover -p "${pattern}"
           WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}/tests/${folder}" ${ARGN})
  set(environment OPENBLAS_NUM_THREADS=1 "KEEL_BUILD=${PROJECT_BINARY_DIR}"
                  "KEEL_LIBRARY=$<TARGET_FILE:keel_shared>"
                  "PYTHONPATH=${PROJECT_SOURCE_DIR}/capi/python")
  set_tests_properties(${name} PROPERTIES LABELS ${folder} ENVIRONMENT "${environment}")
endfunction()

if(NOT KEEL_PYTHON)
  message(STATUS "The script tests are left out: python3 was not found")
  return()
endif()

keel_add_script_test(abi abi "test_*.py")
keel_add_script_test(layers layers "test_*.py")
keel_add_script_test(install install test_install.py)
keel_add_script_test(install_ipopt install test_ipopt.py)

# These build or pack all of Keel again, so only `ctest -C full` runs them.
keel_add_script_test(packages install test_packages.py CONFIGURATIONS full)
keel_add_script_test(subproject install test_subproject.py CONFIGURATIONS full)
set_tests_properties(subproject PROPERTIES COST 1000) # the longest test starts first
set_tests_properties(install install_ipopt packages PROPERTIES RESOURCE_LOCK build_folder)
if(TARGET keel_wheel AND python_has_scipy)
  keel_add_script_test(wheel install test_wheel.py CONFIGURATIONS full)
  set_tests_properties(wheel PROPERTIES RESOURCE_LOCK build_folder)
  keel_add_script_test(clients install test_clients.py CONFIGURATIONS full)
  set_tests_properties(clients PROPERTIES RESOURCE_LOCK build_folder COST 900)
endif()

if(TARGET keel_program)
  keel_add_script_test(ampl ampl "test_*.py")
endif()
if(python_has_scipy)
  keel_add_script_test(python python "test_*.py")
  keel_add_script_test(report report "test_*.py")
  keel_add_script_test(scipy_suite scipy_suite "test_*.py" CONFIGURATIONS full)
else()
  message(STATUS "The Python tests are left out: SciPy was not found (Debian: python3-scipy)")
endif()
