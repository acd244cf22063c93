# `cpack` builds a tarball and, on Debian and its relatives, a .deb.

set(CPACK_GENERATOR TGZ)
find_program(KEEL_DPKG_SHLIBDEPS dpkg-shlibdeps)
mark_as_advanced(KEEL_DPKG_SHLIBDEPS)
if(KEEL_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()

set(CPACK_PACKAGE_VENDOR "The Keel developers")
set(CPACK_PACKAGE_CONTACT "The Keel developers")
set(CPACK_PACKAGE_DESCRIPTION
    "Keel finds local solutions of smooth, sparse problems with bounds, equations
and inequalities. This package holds the library, its headers and its tools.")
set(CPACK_PACKAGE_FILE_NAME
    "keel-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
set(CPACK_RESOURCE_FILE_LICENSE "${PROJECT_SOURCE_DIR}/LICENSE")
set(CPACK_STRIP_FILES ON)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/\\.git" "${PROJECT_SOURCE_DIR}/(b|build[^/]*|venv)/" /__pycache__/)
set(CPACK_VERBATIM_VARIABLES ON)

set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libsuitesparse-dev, libopenblas-dev, pkg-config")

include(CPack)
