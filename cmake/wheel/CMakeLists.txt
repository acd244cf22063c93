# The libraries and executables as they go into a wheel, where backend.py puts the libraries they
# need beside them. They are linked from the same objects as the usual ones, and only on request.

set(folder "${PROJECT_BINARY_DIR}/wheel")

# A shared OpenBLAS would bring libquadmath, which is under the LGPL.
set(numerics ${KeelNumerics_LIBRARIES})
if(NOT KEEL_GPL_LIBRARIES AND KeelNumerics_BLAS STREQUAL "OpenBLAS")
  cmake_path(REPLACE_EXTENSION KEEL_OPENBLAS_LIBRARY .a OUTPUT_VARIABLE archive)
  if(EXISTS "${archive}")
    list(REMOVE_ITEM numerics "${KEEL_OPENBLAS_LIBRARY}")
    list(APPEND numerics "${archive}")
  endif()
endif()

add_library(keel_wheel_library SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_objects>)
target_link_libraries(keel_wheel_library PRIVATE ${numerics} -pthread)
target_link_options(keel_wheel_library PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/capi/keel.map")
set_target_properties(keel_wheel_library PROPERTIES OUTPUT_NAME keel)

add_library(keel_wheel_ipopt_library SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_ipopt_objects>
                                                             $<TARGET_OBJECTS:keel_ipopt_text>)
target_link_libraries(keel_wheel_ipopt_library PRIVATE keel_wheel_library ${CMAKE_DL_LIBS})
target_link_options(keel_wheel_ipopt_library PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/capi/ipopt/keel-ipopt.map")
set_target_properties(keel_wheel_ipopt_library PROPERTIES OUTPUT_NAME keel-ipopt)

add_executable(keel_wheel_program EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_program_objects>)
set_target_properties(keel_wheel_program PROPERTIES OUTPUT_NAME keel
                                                    RUNTIME_OUTPUT_DIRECTORY "${folder}")

add_executable(keel_wheel_ipopt_program EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_ipopt_program>
                                                         $<TARGET_OBJECTS:keel_ipopt_objects>)
set_target_properties(keel_wheel_ipopt_program PROPERTIES OUTPUT_NAME ipopt
                                                          RUNTIME_OUTPUT_DIRECTORY "${folder}/keel-ipopt")

foreach(program keel_wheel_program keel_wheel_ipopt_program)
  target_sources(${program} PRIVATE $<TARGET_OBJECTS:keel_objects>)
  target_link_libraries(${program} PRIVATE keel_nl_reader keel_nl_dependencies ${numerics}
                                           ${CMAKE_DL_LIBS} -pthread)
endforeach()

# The old kind of search path also serves the libraries that these load in turn. The folders of the
# linked libraries come after it, so that backend.py finds what to pack.
set(targets keel_wheel_library keel_wheel_ipopt_library keel_wheel_program keel_wheel_ipopt_program)
foreach(target IN LISTS targets)
  set_target_properties(${target} PROPERTIES BUILD_RPATH "$ORIGIN" BUILD_RPATH_USE_ORIGIN ON
                                             SOVERSION ${PROJECT_VERSION_MAJOR}
                                             LIBRARY_OUTPUT_DIRECTORY "${folder}")
  target_link_options(${target} PRIVATE "LINKER:--disable-new-dtags" "LINKER:--as-needed" -s)
endforeach()
set_target_properties(keel_wheel_ipopt_program PROPERTIES BUILD_RPATH "$ORIGIN/..")

add_custom_target(keel_wheel)
add_dependencies(keel_wheel ${targets} keel_ipopt_preload)
