cmake_minimum_required(VERSION 3.21)
project(
  keel
  VERSION 1.0.0
  DESCRIPTION "Sparse nonlinear constrained optimization"
  LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/cmake")
include(GNUInstallDirs)
include(KeelOptions)

add_subdirectory(capi)
if(KEEL_AMPL)
  add_subdirectory(src/ampl)
endif()
if(KEEL_TESTS OR KEEL_BENCH OR KEEL_MPI OR KEEL_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
if(KEEL_TESTS)
  add_subdirectory(docs/examples)
endif()
