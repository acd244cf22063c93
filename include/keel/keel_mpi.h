/* Connects Keel to MPI. All of it is in this header, so libkeel itself needs no MPI and works with
 * any implementation. */
#ifndef KEEL_KEEL_MPI_H
#define KEEL_KEEL_MPI_H

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

#include "keel.h"

/* A keel_reduce_fn. `user` holds the Fortran handle of the communicator. That is an integer in
 * every implementation of MPI, so no memory has to be kept or freed for it. */
static inline int keel_mpi_reduce(double* values, int64_t count, int operation, void* user) {
  const int code = MPI_Allreduce(MPI_IN_PLACE, values, (int)count, MPI_DOUBLE,
                                 operation == KEEL_REDUCE_SUM ? MPI_SUM : MPI_MAX,
                                 MPI_Comm_f2c((MPI_Fint)(intptr_t)user));
  return code == MPI_SUCCESS ? KEEL_OK : KEEL_STOP;
}

/* Makes the ranks of an intracommunicator solve one problem together, as keel_set_reduction()
 * describes. Each calls this on its own handle, between MPI_Init and MPI_Finalize. The communicator
 * must outlive the solves, and the callbacks may use it too. MPI_COMM_NULL makes the handle serial
 * again. */
static inline int keel_mpi_set_communicator(keel_solver* solver, MPI_Comm communicator) {
  int rank = 0;
  if (communicator == MPI_COMM_NULL) return keel_set_reduction(solver, 0, NULL, NULL);
  if (MPI_Comm_rank(communicator, &rank) != MPI_SUCCESS) return KEEL_ERROR_ARGUMENT;
  /* NOLINTNEXTLINE(performance-no-int-to-ptr) */
  void* const handle = (void*)(intptr_t)MPI_Comm_c2f(communicator);
  return keel_set_reduction(solver, rank, keel_mpi_reduce, handle);
}

#endif /* KEEL_KEEL_MPI_H */
