# libkeel.so and libkeel.a, from one compilation of src/ and capi/.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/*.cpp")
file(GLOB_RECURSE program_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/ampl/*.cpp")
file(GLOB abi_sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${program_sources})
if(KEEL_PORTABLE OR NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  list(REMOVE_ITEM sources "${PROJECT_SOURCE_DIR}/src/platform/linux.cpp")
else()
  list(REMOVE_ITEM sources "${PROJECT_SOURCE_DIR}/src/platform/portable.cpp")
endif()
if(KEEL_GPL_LIBRARIES)
  list(REMOVE_ITEM sources "${PROJECT_SOURCE_DIR}/src/linalg/without_gpl.cpp")
else()
  list(FILTER sources EXCLUDE REGEX "/src/linalg/suitesparse/[^/]*$")
endif()

add_library(keel_objects OBJECT ${sources} ${abi_sources})
set_target_properties(keel_objects PROPERTIES POSITION_INDEPENDENT_CODE ON
                                              VISIBILITY_INLINES_HIDDEN ON)
target_include_directories(keel_objects PRIVATE "${PROJECT_SOURCE_DIR}/include"
                                                "${PROJECT_SOURCE_DIR}/src")
target_compile_options(keel_objects PRIVATE -fno-semantic-interposition)
target_link_libraries(keel_objects PRIVATE keel::numerics)
keel_precompile(keel_objects)

# The check of the ABI reads the types of its functions from their debug information.
set_source_files_properties(${abi_sources} PROPERTIES COMPILE_OPTIONS -g SKIP_PRECOMPILE_HEADERS ON)

add_library(keel_shared SHARED $<TARGET_OBJECTS:keel_objects>)
add_library(keel_static STATIC $<TARGET_OBJECTS:keel_objects>)
foreach(library keel_shared keel_static)
  set_target_properties(
    ${library} PROPERTIES OUTPUT_NAME keel
                          LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
                          ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
  target_include_directories(${library} INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
                                                  "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(${library} PRIVATE keel::numerics -pthread)
endforeach()

set(version_script "${CMAKE_CURRENT_SOURCE_DIR}/keel.map")
set_target_properties(
  keel_shared PROPERTIES EXPORT_NAME keel
                         VERSION ${PROJECT_VERSION}
                         SOVERSION ${PROJECT_VERSION_MAJOR}
                         LINK_DEPENDS "${version_script}")
target_link_options(keel_shared PRIVATE "LINKER:--version-script=${version_script}"
                                        "LINKER:--as-needed")

target_link_libraries(keel_static PRIVATE ${KEEL_CXX_RUNTIME})

add_library(keel::keel ALIAS keel_shared)
add_library(keel::keel_static ALIAS keel_static)
