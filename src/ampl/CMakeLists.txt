# The keel executable.

find_package(ASL QUIET)
if(NOT ASL_FOUND)
  message(STATUS "The keel executable is left out: the AMPL Solver Library was not found "
                 "(Debian: libamplsolver-dev)")
  return()
endif()

# Reads and evaluates .nl files, for the benchmark too. Its user also links the library itself.
set(reader_sources evaluator.cpp linear_arguments.cpp nl_file.cpp read_guard.cpp scratch_pool.cpp)
add_library(keel_nl_reader STATIC ${reader_sources})
target_include_directories(keel_nl_reader PUBLIC "${PROJECT_SOURCE_DIR}/src"
                                                 "${PROJECT_SOURCE_DIR}/include")
target_include_directories(keel_nl_reader SYSTEM PUBLIC "${ASL_INCLUDE_DIR}")
target_link_options(keel_nl_reader INTERFACE "LINKER:--wrap=new_mblk_ASL") # see scratch_pool.hpp

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(REMOVE_ITEM sources ${reader_sources})
add_executable(keel_program ${sources})
set_target_properties(keel_program PROPERTIES OUTPUT_NAME keel
                                              RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_program PRIVATE keel_nl_reader)
target_link_options(keel_program PRIVATE "LINKER:-z,now" "LINKER:--as-needed")

# Loading the shared libraries takes longer than solving a small model.
if(KEEL_STATIC_PROGRAM)
  include(KeelArchives)
  keel_find_archives(archives)
endif()
if(archives)
  add_dependencies(keel_program keel_static)
  target_link_libraries(keel_program PRIVATE $<TARGET_FILE:keel_static> ${archives})
else()
  target_link_libraries(keel_program PRIVATE keel_static ASL::ASL)
endif()
