# The tests of tests/distributed on MPI processes, and the PETSc example. All run on this machine.

if(NOT TARGET keel_support)
  message(FATAL_ERROR "KEEL_MPI needs BUILD_TESTING=ON and GoogleTest (Debian: libgtest-dev)")
endif()

set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI REQUIRED COMPONENTS C CXX)
find_package(PkgConfig)
if(PkgConfig_FOUND)
  pkg_check_modules(PETSC IMPORTED_TARGET petsc)
endif()

# Open MPI's settings for containers, and for more ranks than cores. Other MPIs ignore them.
set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1
    OMPI_MCA_hwloc_base_binding_policy=none
    OMPI_MCA_mpi_yield_when_idle=1
    OMPI_MCA_btl=self,vader
    OMPI_MCA_btl_vader_single_copy_mechanism=none
    OPENBLAS_NUM_THREADS=1)

add_executable(test_mpi mpi_ranks.cpp ../distributed/distributed_test.cpp ../distributed/slice.cpp)
set_target_properties(test_mpi PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_compile_options(test_mpi PRIVATE -O0)
target_link_libraries(test_mpi PRIVATE keel_support MPI::MPI_CXX)
add_custom_target(keel_mpi DEPENDS test_mpi)

foreach(ranks 1 2 4)
  add_test(NAME mpi_${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks}
                                     $<TARGET_FILE:test_mpi> --gtest_brief=1)
  set_tests_properties(mpi_${ranks} PROPERTIES LABELS mpi TIMEOUT 300 PROCESSORS ${ranks}
                                               ENVIRONMENT "${environment}")
endforeach()

if(NOT PETSC_FOUND)
  message(STATUS "The PETSc example is left out: PETSc was not found (Debian: libpetsc-real-dev)")
  return()
endif()

add_executable(example_petsc "${PROJECT_SOURCE_DIR}/docs/examples/petsc/poisson_boltzmann.c")
set_target_properties(example_petsc PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
target_compile_options(example_petsc PRIVATE -Wno-unused-parameter)
target_link_libraries(example_petsc PRIVATE keel::keel PkgConfig::PETSC MPI::MPI_C m)
add_dependencies(keel_mpi example_petsc)

add_test(NAME example_petsc COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/compare_ranks"
                                    $<TARGET_FILE:example_petsc> -da_refine 2)
set_tests_properties(example_petsc PROPERTIES LABELS petsc TIMEOUT 300 PROCESSORS 2
                                              ENVIRONMENT "${environment}")
