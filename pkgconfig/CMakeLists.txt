# The pkg-config files. They find the prefix from their own place, so an installation can move.

file(RELATIVE_PATH pc_prefix "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig" "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH pc_libdir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_LIBDIR}")
file(RELATIVE_PATH pc_includedir "${CMAKE_INSTALL_PREFIX}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
string(REGEX REPLACE "/$" "" pc_prefix "${pc_prefix}")

# What libkeel.a needs.
set(flags "")
foreach(library IN LISTS KeelNumerics_LIBRARIES)
  if(library MATCHES "^-") # FindBLAS gives flags too
    list(APPEND flags "${library}")
    continue()
  endif()
  cmake_path(GET library PARENT_PATH folder)
  cmake_path(GET library STEM stem)
  if(NOT folder IN_LIST CMAKE_C_IMPLICIT_LINK_DIRECTORIES)
    list(APPEND flags "-L${folder}")
  endif()
  string(REGEX REPLACE "^lib" "-l" flag "${stem}")
  list(APPEND flags "${flag}")
endforeach()
# A static CHOLMOD does not bring the OpenMP runtime that it was built for.
if(KEEL_GPL_LIBRARIES)
  file(STRINGS "${KEEL_CHOLMOD_LIBRARY}" calls_openmp REGEX "^GOMP_parallel" LIMIT_COUNT 1)
  if(calls_openmp)
    list(APPEND flags -lgomp)
  endif()
endif()
list(TRANSFORM KEEL_CXX_RUNTIME PREPEND -l OUTPUT_VARIABLE runtime)
list(APPEND flags ${runtime} -pthread)
list(REMOVE_DUPLICATES flags)
list(JOIN flags " " pc_private)

set(packages keel keel-ipopt)
if(TARGET keel_fortran)
  list(APPEND packages keel-fortran)
endif()
foreach(package IN LISTS packages)
  configure_file(${package}.pc.in ${package}.pc @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/${package}.pc"
          DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()

file(STRINGS "${PROJECT_SOURCE_DIR}/capi/ipopt/include/coin-or/IpoptConfig.h" line
     REGEX "IPOPT_VERSION \"")
string(REGEX MATCH "[0-9.]+" pc_ipopt_version "${line}")
configure_file(ipopt.pc.in ipopt.pc @ONLY)
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/ipopt.pc" DESTINATION "${KEEL_IPOPT_FOLDER}")

set(pc_prefix ..)
set(pc_includedir include)
configure_file(ipopt.pc.in "${PROJECT_BINARY_DIR}/wheel/keel-ipopt/ipopt.pc" @ONLY)
