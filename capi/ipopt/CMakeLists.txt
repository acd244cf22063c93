# libkeel-ipopt, and the folder that stands in for an installation of Ipopt.

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(keel_ipopt_objects OBJECT ${sources})

# The library solves through the C ABI alone. It shares only the table of Ipopt's options and the
# code that reads text, of which it gets its own copy.
file(GLOB text_sources CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/core/option*.cpp"
                                         "${PROJECT_SOURCE_DIR}/src/core/text.cpp")
add_library(keel_ipopt_text OBJECT ${text_sources})
add_library(keel_ipopt SHARED $<TARGET_OBJECTS:keel_ipopt_objects> $<TARGET_OBJECTS:keel_ipopt_text>)
add_library(keel::ipopt ALIAS keel_ipopt)

set(headers "${CMAKE_CURRENT_SOURCE_DIR}/include")
foreach(target keel_ipopt_objects keel_ipopt_text)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)
  target_include_directories(${target} PRIVATE "${PROJECT_SOURCE_DIR}/include"
                                               "${PROJECT_SOURCE_DIR}/src" "${headers}/coin-or")
endforeach()

# Programs include <IpTNLP.hpp>, <coin-or/IpTNLP.hpp> or <coin/IpTNLP.hpp>.
set(old_names "${CMAKE_CURRENT_BINARY_DIR}/include")
file(MAKE_DIRECTORY "${old_names}")
file(CREATE_LINK "${headers}/coin-or" "${old_names}/coin" SYMBOLIC)
set(installed_headers "${CMAKE_INSTALL_INCLUDEDIR}/keel-ipopt")
target_include_directories(
  keel_ipopt INTERFACE "$<BUILD_INTERFACE:${headers}/coin-or;${headers};${old_names}>"
                       "$<INSTALL_INTERFACE:${installed_headers}/coin-or>"
                       "$<INSTALL_INTERFACE:${installed_headers}>")

# It finds libkeel beside itself, and one folder up when it is loaded through a link named libipopt.
set(version_script "${CMAKE_CURRENT_SOURCE_DIR}/keel-ipopt.map")
set_target_properties(
  keel_ipopt PROPERTIES OUTPUT_NAME keel-ipopt
                        EXPORT_NAME ipopt
                        VERSION ${PROJECT_VERSION}
                        SOVERSION ${PROJECT_VERSION_MAJOR}
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}"
                        INSTALL_RPATH "$ORIGIN;$ORIGIN/.."
                        LINK_DEPENDS "${version_script}")
target_link_libraries(keel_ipopt PRIVATE keel_shared ${CMAKE_DL_LIBS})
target_link_options(keel_ipopt PRIVATE "LINKER:--version-script=${version_script}"
                                       "LINKER:--as-needed")

# Its search path is the same in a build, an installation and a wheel.
add_library(keel_ipopt_preload MODULE preload/forward.c)
set_target_properties(
  keel_ipopt_preload PROPERTIES OUTPUT_NAME keel-ipopt-preload
                                LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/keel-ipopt"
                                BUILD_WITH_INSTALL_RPATH ON
                                INSTALL_RPATH "$ORIGIN/..")
target_include_directories(keel_ipopt_preload PRIVATE "${headers}/coin-or")
target_link_libraries(keel_ipopt_preload PRIVATE ${CMAKE_DL_LIBS} -pthread)
target_link_options(keel_ipopt_preload PRIVATE "LINKER:--as-needed")
install(TARGETS keel_ipopt_preload LIBRARY DESTINATION "${KEEL_IPOPT_FOLDER}")

install(TARGETS keel_ipopt EXPORT keel-targets)
install(DIRECTORY include/ DESTINATION "${installed_headers}")

# install_link(TO NAME FOLDER): a symbolic link whose target exists only in the installation.
function(install_link to name folder)
  set(link "${CMAKE_CURRENT_BINARY_DIR}/links/${name}")
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/links")
  file(CREATE_LINK "${to}" "${link}" SYMBOLIC)
  install(FILES "${link}" DESTINATION "${folder}")
endfunction()

install_link(coin-or coin "${installed_headers}")

# The numbered names are those that programs built for Ipopt 3.11, for 3.14 and for Keel load.
foreach(name libipopt.so libipopt.so.1 libipopt.so.3 libkeel-ipopt.so.${PROJECT_VERSION_MAJOR})
  install_link(../libkeel-ipopt.so.${PROJECT_VERSION_MAJOR} ${name} "${KEEL_IPOPT_FOLDER}")
endforeach()
