# The keel executable.

find_package(ZLIB QUIET)
if(NOT ZLIB_FOUND)
  message(STATUS "The keel executable is left out: zlib was not found (Debian: zlib1g-dev)")
  return()
endif()
find_package(ASL QUIET)
if(NOT ASL_FOUND)
  message(STATUS "Imported functions are left out of the keel executable: the AMPL Solver Library "
                 "was not found (Debian: libamplsolver-dev)")
endif()

# Reads .nl files, for the tests and the benchmark too. Its user also links libkeel.a,
# and either keel_nl_dependencies or the same libraries as archives.
file(GLOB reader_sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" reader/*.cpp)
list(APPEND reader_sources function_library.cpp imported_functions.cpp names.cpp nl_file.cpp)
add_library(keel_nl_reader STATIC ${reader_sources})
target_include_directories(keel_nl_reader PUBLIC "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/src"
                                                 "${PROJECT_SOURCE_DIR}/include")
target_include_directories(keel_nl_reader SYSTEM PRIVATE ${ZLIB_INCLUDE_DIRS})
target_compile_definitions(keel_nl_reader PRIVATE KEEL_HAS_ASL=$<BOOL:${ASL_FOUND}>)
keel_precompile(keel_nl_reader)

add_library(keel_nl_dependencies INTERFACE)
target_link_libraries(keel_nl_dependencies INTERFACE ZLIB::ZLIB)
set(dependencies ${ZLIB_LIBRARIES})
if(ASL_FOUND)
  target_include_directories(keel_nl_reader SYSTEM PRIVATE "${ASL_INCLUDE_DIR}")
  target_link_libraries(keel_nl_dependencies INTERFACE ASL::ASL)
  list(APPEND dependencies "${ASL_LIBRARY}")
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" *.cpp)
list(REMOVE_ITEM sources ${reader_sources})
add_library(keel_program_objects OBJECT ${sources})
target_link_libraries(keel_program_objects PRIVATE keel_nl_reader)
add_executable(keel_program $<TARGET_OBJECTS:keel_program_objects>)
set_target_properties(keel_program PROPERTIES OUTPUT_NAME keel
                                              RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_program PRIVATE keel_nl_reader)
target_link_options(keel_program PRIVATE "LINKER:-z,now" "LINKER:--as-needed")

# Loading the shared libraries takes longer than solving a small model.
if(KEEL_STATIC_PROGRAM)
  include(KeelArchives)
  keel_find_archives(archives ${dependencies})
endif()
if(archives)
  add_dependencies(keel_program keel_static)
  target_link_libraries(keel_program PRIVATE $<TARGET_FILE:keel_static> ${archives})
else()
  target_link_libraries(keel_program PRIVATE keel_static keel_nl_dependencies)
endif()
