# The benchmark program. Every .cpp file here is part of it; mode.hpp says how to add a mode.

find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)
find_package(ASL REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
# Models are read by the keel executable's code, without its settings for the process.
file(GLOB reader CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/src/ampl/*.cpp")
list(FILTER reader EXCLUDE REGEX "/(main|process)\\.cpp$")

add_executable(keel_bench ${sources} ${reader})
set_target_properties(keel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_bench PRIVATE keel_problems PkgConfig::IPOPT ASL::ASL)
