# The ipopt executable: the .nl reader of the keel executable, in front of Ipopt's C++ interface.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(keel_ipopt_program ${sources} $<TARGET_OBJECTS:keel_ipopt_objects>
               "${PROJECT_SOURCE_DIR}/src/ampl/command_line.cpp"
               "${PROJECT_SOURCE_DIR}/src/ampl/process.cpp"
               "${PROJECT_SOURCE_DIR}/src/ampl/program_options.cpp"
               "${PROJECT_SOURCE_DIR}/src/ampl/sipopt.cpp"
               "${PROJECT_SOURCE_DIR}/src/ampl/sol_file.cpp")
set_target_properties(
  keel_ipopt_program PROPERTIES OUTPUT_NAME ipopt
                                RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/keel-ipopt")
target_include_directories(keel_ipopt_program PRIVATE .. ../include/coin-or)
# It is linked as keel is: with static libraries, if they exist.
get_target_property(libraries keel_program LINK_LIBRARIES)
get_target_property(options keel_program LINK_OPTIONS)
add_dependencies(keel_ipopt_program keel_static)
target_link_libraries(keel_ipopt_program PRIVATE ${libraries} ${CMAKE_DL_LIBS})
target_link_options(keel_ipopt_program PRIVATE ${options})
install(TARGETS keel_ipopt_program RUNTIME DESTINATION "${KEEL_IPOPT_FOLDER}")
