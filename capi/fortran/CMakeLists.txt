# libkeel-fortran.a and the module keel. It is static because module files, unlike the C ABI,
# belong to one compiler.

file(GLOB sources CONFIGURE_DEPENDS *.f90)
set(modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
add_library(keel_fortran STATIC ${sources})
set_target_properties(
  keel_fortran PROPERTIES OUTPUT_NAME keel-fortran
                          EXPORT_NAME fortran
                          POSITION_INDEPENDENT_CODE ON
                          Fortran_MODULE_DIRECTORY "${modules}"
                          ARCHIVE_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_include_directories(
  keel_fortran INTERFACE "$<BUILD_INTERFACE:${modules}>"
                         "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/keel/fortran>")
target_link_libraries(keel_fortran PUBLIC keel_shared)
add_library(keel::fortran ALIAS keel_fortran)

# The sources go along, for those who use another compiler.
install(DIRECTORY "${modules}/" DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/keel/fortran"
        FILES_MATCHING PATTERN "*.mod")
install(FILES ${sources} DESTINATION "${CMAKE_INSTALL_DATADIR}/keel/fortran")
