# Each folder of C++ files is one GoogleTest program: tests/NAME and tests/methods/NAME give
# test_NAME. They see the library's internals and the problems of tests/problems.

find_package(KeelNumerics REQUIRED)

add_library(keel_internals INTERFACE)
target_include_directories(keel_internals INTERFACE "${PROJECT_SOURCE_DIR}/src"
                                                    "${CMAKE_CURRENT_SOURCE_DIR}")
target_link_libraries(keel_internals INTERFACE keel_static keel::numerics)

# An optimized library of the files of `folder` that are not tests.
function(keel_add_test_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "_test\\.cpp$")
  if(sources)
    add_library(${name} STATIC ${sources})
    target_link_libraries(${name} PUBLIC ${ARGN})
  else()
    add_library(${name} INTERFACE)
    target_link_libraries(${name} INTERFACE ${ARGN})
  endif()
endfunction()

function(keel_add_test_program folder)
  if(folder MATCHES "^(problems|support|fuzz)$")
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  else()
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  endif()
  if(NOT sources)
    return()
  endif()
  cmake_path(GET folder FILENAME name)
  add_executable(test_${name} ${sources})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  # The time goes into the library; optimizing the tests themselves only slows the build.
  target_compile_options(test_${name} PRIVATE -O0)
  target_link_libraries(test_${name} PRIVATE keel_support GTest::gtest_main)
  if(TARGET GTest::gmock)
    target_link_libraries(test_${name} PRIVATE GTest::gmock)
  endif()
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
  set_tests_properties(${name} PROPERTIES LABELS unit ENVIRONMENT OPENBLAS_NUM_THREADS=1)
endfunction()

keel_add_test_library(keel_problems problems keel_internals)

if(KEEL_TESTS)
  find_package(GTest)
  if(NOT GTest_FOUND)
    message(STATUS "The unit tests are left out: GoogleTest was not found (Debian: libgtest-dev)")
  endif()
endif()

if(KEEL_TESTS AND GTest_FOUND)
  keel_add_test_library(keel_support support keel_problems GTest::gtest)
  file(GLOB folders CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" * methods/*)
  foreach(folder IN LISTS folders)
    if(IS_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}/${folder}"
       AND NOT EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt"
       AND NOT folder MATCHES "^(bench|mpi)$")
      keel_add_test_program(${folder})
    endif()
  endforeach()
endif()

if(KEEL_FUZZ)
  file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*_fuzzer.cpp)
  foreach(source IN LISTS fuzzers)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${name} PRIVATE keel_problems)
  endforeach()
endif()

if(KEEL_BENCH)
  add_subdirectory(bench)
endif()
if(KEEL_MPI)
  add_subdirectory(mpi)
endif()
