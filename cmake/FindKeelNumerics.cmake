# Finds SuiteSparse and a BLAS, and defines the target keel::numerics for both.
#
# The BLAS is the one that BLA_VENDOR names, as a CMake or an environment variable. Without it, an
# installed Keel takes the one that it was built with, and a build of Keel takes OpenBLAS.
#
# Unless keel_WITH_GPL is true, only the orderings of SuiteSparse are looked for.
#
# SuiteSparse 5 ships no package files, so its libraries are looked up one by one, which finds
# version 7 too. Add a private installation to CMAKE_PREFIX_PATH.

if(NOT "$ENV{BLA_VENDOR}" STREQUAL "") # as in FindBLAS, the environment comes first
  set(KeelNumerics_BLAS "$ENV{BLA_VENDOR}")
elseif(BLA_VENDOR)
  set(KeelNumerics_BLAS "${BLA_VENDOR}")
elseif(keel_BLAS)
  set(KeelNumerics_BLAS "${keel_BLAS}")
else()
  set(KeelNumerics_BLAS OpenBLAS)
endif()

# A function, so that the caller's BLA_ variables stay as they are. Keel itself calls only the BLAS.
# LAPACK is for a static SuiteSparse, and not every vendor has one.
function(_keel_find_blas result)
  set(BLA_VENDOR "${KeelNumerics_BLAS}")
  set(BLA_SIZEOF_INTEGER 4)
  set(${result} "" PARENT_SCOPE)
  if(BLA_VENDOR MATCHES "ilp")
    return()
  endif()
  find_package(BLAS QUIET)
  if(BLAS_FOUND)
    find_package(LAPACK QUIET)
    if(NOT LAPACK_FOUND)
      set(LAPACK_LIBRARIES "")
    endif()
    set(${result} ${LAPACK_LIBRARIES} ${BLAS_LIBRARIES} PARENT_SCOPE)
  endif()
endfunction()

find_path(KEEL_SUITESPARSE_INCLUDE_DIR amd.h PATH_SUFFIXES suitesparse)
set(_keel_required KEEL_SUITESPARSE_INCLUDE_DIR)
set(KeelNumerics_LIBRARIES "")

# In link order: each library comes before those it calls. OpenBLAS is one file that holds LAPACK.
if(keel_WITH_GPL)
  set(_keel_names spqr cholmod amd camd colamd ccolamd suitesparseconfig)
else()
  set(_keel_names amd camd colamd suitesparseconfig)
endif()
if(KeelNumerics_BLAS STREQUAL "OpenBLAS")
  list(APPEND _keel_names openblas)
endif()
foreach(_keel_name IN LISTS _keel_names)
  string(TOUPPER "KEEL_${_keel_name}_LIBRARY" _keel_variable)
  find_library(${_keel_variable} ${_keel_name})
  mark_as_advanced(${_keel_variable})
  list(APPEND _keel_required ${_keel_variable})
  list(APPEND KeelNumerics_LIBRARIES "${${_keel_variable}}")
endforeach()
if(NOT KeelNumerics_BLAS STREQUAL "OpenBLAS")
  _keel_find_blas(KEEL_BLAS_LIBRARIES)
  list(APPEND _keel_required KEEL_BLAS_LIBRARIES)
  list(APPEND KeelNumerics_LIBRARIES ${KEEL_BLAS_LIBRARIES})
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(
  KeelNumerics
  REQUIRED_VARS ${_keel_required}
  REASON_FAILURE_MESSAGE
    "Keel needs SuiteSparse and a BLAS with 32-bit integers, and looked for \
BLA_VENDOR=${KeelNumerics_BLAS} (Debian: libsuitesparse-dev libopenblas-dev).")

if(KeelNumerics_FOUND AND NOT TARGET keel::numerics)
  add_library(keel::numerics INTERFACE IMPORTED)
  set_target_properties(
    keel::numerics PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${KEEL_SUITESPARSE_INCLUDE_DIR}"
                              INTERFACE_LINK_LIBRARIES "${KeelNumerics_LIBRARIES}")
endif()
