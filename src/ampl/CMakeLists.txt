# The keel executable.

find_package(ASL QUIET)
if(NOT ASL_FOUND)
  message(STATUS "The keel executable is left out: the AMPL Solver Library was not found "
                 "(Debian: libamplsolver-dev)")
  return()
endif()
