# What can be switched, and the compiler settings that Keel's own targets share.

if(PROJECT_IS_TOP_LEVEL)
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type" FORCE)
  endif()
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  option(BUILD_TESTING "Build the tests and examples" ON)
  set(KEEL_TESTS ${BUILD_TESTING})
else()
  set(KEEL_TESTS OFF)
endif()

option(KEEL_AMPL "Build the keel executable, if the AMPL Solver Library is found" ON)
option(KEEL_STATIC_PROGRAM "Link the executable with static libraries where they exist" ON)
option(KEEL_BENCH "Build the benchmark (needs Ipopt)" OFF)
option(KEEL_MPI "Build the MPI tests and the PETSc example" OFF)
option(KEEL_FUZZ "Build the fuzz targets (needs Clang)" OFF)
option(KEEL_WERROR "Treat warnings as errors" OFF)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

string(REPLACE "-O3" "-O2 -ftree-vectorize" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wno-missing-field-initializers;-fno-math-errno>")
if(KEEL_WERROR)
  add_compile_options(-Werror)
endif()
