# What tests the .nl reader. The AMPL Solver Library, where it is found, is the tests' oracle.

find_package(ASL QUIET)
set(reader keel_nl_reader keel_nl_dependencies keel_static)

if(KEEL_TESTS AND GTest_FOUND)
  keel_add_test_program(nl)
  target_link_libraries(test_nl PRIVATE ${reader})
  set_source_files_properties(nl/oracle_test.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON
                              COMPILE_DEFINITIONS KEEL_HAS_ASL=$<BOOL:${ASL_FOUND}>)
endif()

if(KEEL_TESTS AND ASL_FOUND)
  add_library(keel_test_functions MODULE ampl/functions/functions.c)
  set_target_properties(keel_test_functions PROPERTIES PREFIX ""
                                            LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  target_include_directories(keel_test_functions SYSTEM PRIVATE "${ASL_INCLUDE_DIR}")
  target_link_libraries(keel_test_functions PRIVATE m)
  add_dependencies(keel_program keel_test_functions)
endif()

if(KEEL_FUZZ)
  add_executable(nl_fuzzer fuzz/nl_fuzzer.cpp)
  set_target_properties(nl_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  target_link_options(nl_fuzzer PRIVATE -fsanitize=fuzzer)
  target_link_libraries(nl_fuzzer PRIVATE ${reader} keel_internals)
endif()
