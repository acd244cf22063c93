# Each file is a program, example_NAME_EXTENSION, and a test that passes when it returns 0.

file(GLOB examples CONFIGURE_DEPENDS *.c *.cpp)
if(TARGET keel_fortran)
  file(GLOB fortran_examples CONFIGURE_DEPENDS *.f90)
endif()

foreach(source IN LISTS examples fortran_examples)
  cmake_path(GET source FILENAME file)
  string(REPLACE "." "_" name "example_${file}")
  add_executable(${name} ${source})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  # A callback must declare every argument, used or not.
  target_compile_options(${name} PRIVATE $<$<COMPILE_LANGUAGE:C,CXX>:-Wno-unused-parameter>)
  if(source IN_LIST fortran_examples)
    target_link_libraries(${name} PRIVATE keel::fortran)
  else()
    target_link_libraries(${name} PRIVATE keel::keel m)
  endif()
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS example ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endforeach()

# The chain is what a new user sees first. It must take fewer than 40 iterations.
set_tests_properties(example_hanging_chain_c PROPERTIES FAIL_REGULAR_EXPRESSION
                     "([4-9][0-9]|[0-9][0-9][0-9]) iterations,")

get_property(tests DIRECTORY PROPERTY TESTS)
list(FILTER tests INCLUDE REGEX hs71_expressions)
set_tests_properties(${tests} PROPERTIES PASS_REGULAR_EXPRESSION
                     "x = 1.000000 4.743000 3.821150 1.379408")

get_property(tests DIRECTORY PROPERTY TESTS)
list(FILTER tests INCLUDE REGEX check_valves)
set_tests_properties(${tests} PROPERTIES PASS_REGULAR_EXPRESSION "flows 3.1623 0.0000")
