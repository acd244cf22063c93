# The library and the executable as they go into a wheel, where backend.py puts the libraries they
# need beside them. They are linked from the same objects as the usual ones, and only on request.

add_library(keel_wheel_library SHARED EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_objects>)
set_target_properties(keel_wheel_library PROPERTIES NO_SONAME ON)
target_link_libraries(keel_wheel_library PRIVATE keel::numerics -pthread)
target_link_options(keel_wheel_library PRIVATE
                    "LINKER:--version-script=${PROJECT_SOURCE_DIR}/capi/keel.map"
                    "LINKER:-soname,libkeel.so.${PROJECT_VERSION_MAJOR}")

add_executable(keel_wheel_program EXCLUDE_FROM_ALL $<TARGET_OBJECTS:keel_program_objects>)
target_link_libraries(keel_wheel_program PRIVATE keel_nl_reader keel_static keel_nl_dependencies)

# The old kind of search path also serves the libraries that these load in turn.
foreach(target keel_wheel_library keel_wheel_program)
  set_target_properties(
    ${target} PROPERTIES BUILD_RPATH "$ORIGIN"
                         LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/wheel"
                         RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/wheel")
  target_link_options(${target} PRIVATE "LINKER:--disable-new-dtags" "LINKER:--as-needed" -s)
endforeach()

add_custom_target(keel_wheel)
add_dependencies(keel_wheel keel_wheel_library keel_wheel_program)
