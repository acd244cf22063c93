# What `cmake --install` lays down.

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/keel")

install(TARGETS keel_shared EXPORT keel-targets)
install(TARGETS keel_static EXPORT keel-static-targets)
if(TARGET keel_fortran)
  install(TARGETS keel_fortran EXPORT keel-targets)
endif()
if(TARGET keel_program)
  install(TARGETS keel_program)
endif()
install(DIRECTORY include/keel TYPE INCLUDE)
install(FILES LICENSE TYPE DOC)
install(DIRECTORY docs/ TYPE DOC PATTERN CMakeLists.txt EXCLUDE PATTERN __pycache__ EXCLUDE)
install(DIRECTORY capi/python DESTINATION "${CMAKE_INSTALL_DATADIR}/keel"
        REGEX "/(__pycache__|build|[^/]*\\.egg-info)$" EXCLUDE)

include(CMakePackageConfigHelpers)
write_basic_package_version_file(keel-config-version.cmake COMPATIBILITY SameMajorVersion)
install(EXPORT keel-targets NAMESPACE keel:: DESTINATION "${package_folder}")
install(EXPORT keel-static-targets NAMESPACE keel:: DESTINATION "${package_folder}")
configure_file(cmake/keel-config.cmake.in package/keel-config.cmake @ONLY)
install(FILES "${PROJECT_BINARY_DIR}/package/keel-config.cmake" cmake/FindKeelNumerics.cmake
              "${PROJECT_BINARY_DIR}/keel-config-version.cmake" DESTINATION "${package_folder}")
