# The benchmark program. Every .cpp file here is part of it; mode.hpp says how to add a mode.

find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)

add_executable(keel_bench ${sources})
set_target_properties(keel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_bench PRIVATE keel_nl_reader keel_nl_dependencies keel_problems
                                         PkgConfig::IPOPT)
