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

option(KEEL_AMPL "Build the keel executable, if zlib is found" ON)
option(KEEL_STATIC_PROGRAM "Link the executable with static libraries where they exist" ON)
option(KEEL_FORTRAN "Build the Fortran module, if a compiler is found" ${PROJECT_IS_TOP_LEVEL})
option(KEEL_GPL_LIBRARIES "Link CHOLMOD and SPQR, which are under the GPL" ON)
option(KEEL_PORTABLE "Use no call that only Linux has, even on Linux" OFF)
option(KEEL_BENCH "Build the benchmark (needs Ipopt and Ceres)" OFF)
option(KEEL_MPI "Build the MPI tests and the PETSc example" OFF)
option(KEEL_FUZZ "Build the fuzz targets (needs Clang)" OFF)
option(KEEL_WERROR "Treat warnings as errors" OFF)

# Holds the files that bear Ipopt's names. It is on no default path, so it hides no installed Ipopt.
set(KEEL_IPOPT_FOLDER "${CMAKE_INSTALL_LIBDIR}/keel-ipopt")

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)

string(REPLACE "-O3" "-O2 -ftree-vectorize" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(
  "$<$<COMPILE_LANGUAGE:C,CXX>:-Wall;-Wextra;-Wno-missing-field-initializers;-fno-math-errno>")
# A callback must declare every argument, used or not.
add_compile_options(
  "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2018;-Wall;-Wextra;-Wno-unused-dummy-argument>")
if(KEEL_WERROR)
  add_compile_options(-Werror)
endif()

# What a C compiler must add to link libkeel.a.
set(KEEL_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER KEEL_CXX_RUNTIME INCLUDE REGEX "^((std)?c\\+\\+|m)$")

# Reading standard headers is most of the time that a small file takes to compile. A compiler cache
# does better without a precompiled header.
function(keel_precompile target)
  if(NOT CMAKE_CXX_COMPILER_LAUNCHER)
    target_precompile_headers(${target} PRIVATE <algorithm> <array> <cmath> <memory> <numeric>
                              <optional> <span> <stdexcept> <string> <vector> <chrono> ${ARGN})
  endif()
endfunction()
