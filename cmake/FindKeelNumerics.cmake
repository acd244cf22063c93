# Finds SuiteSparse and OpenBLAS, and defines the target keel::numerics for both.
#
# SuiteSparse 5 ships no package files, so its libraries are looked up one by one, which finds
# version 7 too. Add a private installation to CMAKE_PREFIX_PATH.

find_path(KEEL_SUITESPARSE_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse)
set(_keel_required KEEL_SUITESPARSE_INCLUDE_DIR)
set(KeelNumerics_LIBRARIES "")

# In link order: each library comes before those it calls.
foreach(_keel_name spqr cholmod amd camd colamd ccolamd suitesparseconfig openblas)
  string(TOUPPER "KEEL_${_keel_name}_LIBRARY" _keel_variable)
  find_library(${_keel_variable} ${_keel_name})
  mark_as_advanced(${_keel_variable})
  list(APPEND _keel_required ${_keel_variable})
  list(APPEND KeelNumerics_LIBRARIES "${${_keel_variable}}")
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(
  KeelNumerics
  REQUIRED_VARS ${_keel_required}
  REASON_FAILURE_MESSAGE
    "Keel needs SuiteSparse and OpenBLAS (Debian: libsuitesparse-dev libopenblas-dev).")

if(KeelNumerics_FOUND AND NOT TARGET keel::numerics)
  add_library(keel::numerics INTERFACE IMPORTED)
  set_target_properties(
    keel::numerics PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${KEEL_SUITESPARSE_INCLUDE_DIR}"
                              INTERFACE_LINK_LIBRARIES "${KeelNumerics_LIBRARIES}")
endif()
