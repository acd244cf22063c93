# The benchmark program. Every .cpp file here is part of it; mode.hpp says how to add a mode.

find_package(PkgConfig REQUIRED)
pkg_check_modules(IPOPT REQUIRED IMPORTED_TARGET ipopt)
find_package(Ceres REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)

add_executable(keel_bench ${sources})
set_target_properties(keel_bench PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_link_libraries(keel_bench PRIVATE keel_nl_reader keel_nl_dependencies keel_problems
                                         PkgConfig::IPOPT Ceres::ceres)

# Automatic differentiation by Ceres is slow unless it is inlined.
set_source_files_properties(fit_cases.cpp PROPERTIES COMPILE_OPTIONS
                            "-O3;$<$<CXX_COMPILER_ID:GNU>:--param=inline-unit-growth=500>")
