# The ipopt executable: the .nl reader of the keel executable, in front of Ipopt's C++ interface.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(keel_ipopt_program ${sources} $<TARGET_OBJECTS:keel_ipopt_objects>
               "${PROJECT_SOURCE_DIR}/src/ampl/command_line.cpp"
               "${PROJECT_SOURCE_DIR}/src/ampl/sol_file.cpp")
set_target_properties(
  keel_ipopt_program PROPERTIES OUTPUT_NAME ipopt
                                RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/keel-ipopt")
target_include_directories(keel_ipopt_program PRIVATE .. ../include/coin-or)
target_link_libraries(keel_ipopt_program PRIVATE keel_nl_reader keel_static keel_nl_dependencies
                                                 ${CMAKE_DL_LIBS})
target_link_options(keel_ipopt_program PRIVATE "LINKER:--as-needed")
install(TARGETS keel_ipopt_program RUNTIME DESTINATION "${KEEL_IPOPT_FOLDER}")
