# find_package(keel) gives keel::keel, the shared library, and keel::fortran if it was built.
# keel::keel_static also needs the development files of SuiteSparse and OpenBLAS: it is defined
# where they are found, and the component `static` requires it.

include("${CMAKE_CURRENT_LIST_DIR}/keel-targets.cmake")

list(PREPEND CMAKE_MODULE_PATH "${CMAKE_CURRENT_LIST_DIR}")
find_package(KeelNumerics QUIET)
list(POP_FRONT CMAKE_MODULE_PATH)
if(KeelNumerics_FOUND)
  include("${CMAKE_CURRENT_LIST_DIR}/keel-static-targets.cmake")
  set(keel_static_FOUND TRUE)
endif()
if(TARGET keel::fortran)
  set(keel_fortran_FOUND TRUE)
endif()

foreach(_keel_component IN LISTS keel_FIND_COMPONENTS)
  if(keel_FIND_REQUIRED_${_keel_component} AND NOT keel_${_keel_component}_FOUND)
    set(keel_FOUND FALSE)
    set(keel_NOT_FOUND_MESSAGE "Keel's component ${_keel_component} is not available.")
  endif()
endforeach()
