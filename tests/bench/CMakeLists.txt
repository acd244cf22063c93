# The benchmark program. Every .cpp file here is part of it; mode.hpp says how to add a mode.

find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)
find_package(ASL REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)

add_executable(keel_bench ${sources})
set_target_properties(keel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_bench PRIVATE keel_problems PkgConfig::IPOPT keel_nl_reader ASL::ASL)
