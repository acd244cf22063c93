# A user's project in C alone, which finds an installed Keel or fetches its source.
cmake_minimum_required(VERSION 3.21)
project(user LANGUAGES C)

if(KEEL_URL)
  include(FetchContent)
  FetchContent_Declare(keel GIT_REPOSITORY "${KEEL_URL}" GIT_TAG main)
  FetchContent_MakeAvailable(keel)
else()
  find_package(keel 1.0 REQUIRED COMPONENTS static)
endif()

add_executable(with_shared hs71.c)
target_link_libraries(with_shared PRIVATE keel::keel)
add_executable(with_static hs71.c)
target_link_libraries(with_static PRIVATE keel::keel_static)

if(TARGET keel::fortran)
  enable_language(Fortran)
  add_executable(with_fortran hs71.f90)
  target_link_libraries(with_fortran PRIVATE keel::fortran)
endif()
