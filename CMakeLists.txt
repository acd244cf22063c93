cmake_minimum_required(VERSION 3.21)
project(
  keel
  VERSION 1.0.0
  DESCRIPTION "Sparse nonlinear constrained optimization"
  LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)
include(KeelOptions)

set(keel_WITH_GPL ${KEEL_GPL_LIBRARIES})
find_package(KeelNumerics REQUIRED)

add_subdirectory(capi)
add_subdirectory(capi/ipopt)
if(KEEL_FORTRAN)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
    add_subdirectory(capi/fortran)
  else()
    unset(CMAKE_Fortran_COMPILER CACHE) # look again next time
    message(STATUS "The Fortran module is left out: no compiler was found (Debian: gfortran)")
  endif()
endif()
if(KEEL_AMPL)
  add_subdirectory(src/ampl)
endif()
if(TARGET keel_program)
  add_subdirectory(capi/ipopt/program)
  # The executable ipopt does sIPOPT's work too.
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/keel-ipopt")
  file(CREATE_LINK ipopt "${PROJECT_BINARY_DIR}/keel-ipopt/ipopt_sens" SYMBOLIC)
  install(FILES "${PROJECT_BINARY_DIR}/keel-ipopt/ipopt_sens" DESTINATION "${KEEL_IPOPT_FOLDER}")
  add_subdirectory(cmake/wheel)
endif()

add_subdirectory(pkgconfig)
include(KeelInstall)
if(PROJECT_IS_TOP_LEVEL)
  include(KeelPackage)
endif()

if(KEEL_TESTS OR KEEL_BENCH OR KEEL_MPI OR KEEL_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
if(KEEL_TESTS)
  add_subdirectory(docs/examples)
endif()
