# Finds the AMPL Solver Library, and defines the target ASL::ASL.

find_path(ASL_INCLUDE_DIR asl_pfgh.h PATH_SUFFIXES ampl-netlib-solvers asl coin-or/asl)
find_library(ASL_LIBRARY NAMES amplsolver asl coinasl)
mark_as_advanced(ASL_INCLUDE_DIR ASL_LIBRARY)

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(ASL REQUIRED_VARS ASL_LIBRARY ASL_INCLUDE_DIR)

if(ASL_FOUND AND NOT TARGET ASL::ASL)
  add_library(ASL::ASL INTERFACE IMPORTED)
  set_target_properties(
    ASL::ASL PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${ASL_INCLUDE_DIR}"
                        INTERFACE_LINK_LIBRARIES "${ASL_LIBRARY};m;${CMAKE_DL_LIBS}")
endif()
