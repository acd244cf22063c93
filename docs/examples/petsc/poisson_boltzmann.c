/* Control of the Poisson-Boltzmann equation on a PETSc DMDA, across MPI ranks:
 *
 *     minimize  1/2 int (u - target)^2 + alpha/2 int z^2   over the unit square,
 *     subject to  -Laplace(u) + sinh(u) = force + z,  u = 0 on the boundary,
 *                 0 <= z <= 200,
 *
 * by five-point differences. A rank's slice of x is u at its grid points, then z at the same
 * points; its slice of c is the equation there. The Jacobian is J = [A  -W], where A is the
 * linearized equation and W is h^2 at interior points. The preconditioner is A^-2, by two cycles
 * of PETSc's multigrid.
 *
 *     mpiexec -n 2 example_petsc [-da_refine 5] [-keel_options FILE] [PETSc's options]
 */
#include <keel/keel_mpi.h>
#include <petscdmda.h>
#include <petscksp.h>
#include <sys/resource.h>

#define MOST_LEVELS 16
#define ALPHA 1e-4
#define LARGEST_CONTROL 200
#define OMEGA (PETSC_PI - 0.125)

/* An error inside a callback stops the solve. */
#define TRY(call) \
  if ((call) != 0) return KEEL_STOP

/* One grid of the multigrid cycle. */
typedef struct {
  DM grid;
  Mat linearized;    /* A, where the preconditioner last needed it */
  Vec diagonal;      /* of A */
  Mat interpolation; /* from the next coarser grid */
} Level;

typedef struct {
  Level levels[MOST_LEVELS]; /* the finest first */
  PetscInt level_count;
  PetscInt size; /* this rank's grid points */
  double area;   /* h^2 */
  double *weight, *force, *target;
  double* reaction; /* W cosh(u) at the current x */
  Mat laplacian;    /* times h^2; its boundary rows say u = 0 */
  PetscBool linearized_is_current;
  KSP multigrid;
  Vec in, out; /* without storage: they stand for Keel's arrays */
  Vec work;
} Model;

static PetscErrorCode wrap(Model* model, const double* in, double* out) {
  PetscCall(VecPlaceArray(model->in, in));
  return VecPlaceArray(model->out, out);
}

static PetscErrorCode unwrap(Model* model) {
  PetscCall(VecResetArray(model->in));
  return VecResetArray(model->out);
}

static PetscErrorCode apply_laplacian(Model* model, const double* v, double* out) {
  PetscCall(wrap(model, v, out));
  PetscCall(MatMult(model->laplacian, model->in, model->out));
  return unwrap(model);
}

/* Each grid has its own five-point A, with the reaction term gathered from the finer one. */
static PetscErrorCode linearize(Model* model) {
  PetscCall(VecPlaceArray(model->in, model->reaction));
  PetscCall(VecCopy(model->in, model->levels[0].diagonal));
  PetscCall(VecResetArray(model->in));
  for (Level* level = model->levels; level < model->levels + model->level_count; ++level) {
    if (level->interpolation != NULL) {
      PetscCall(MatRestrict(level->interpolation, level->diagonal, level[1].diagonal));
    }
    PetscCall(VecShift(level->diagonal, 4));
    PetscCall(MatDiagonalSet(level->linearized, level->diagonal, INSERT_VALUES));
  }
  model->linearized_is_current = PETSC_TRUE;
  return 0;
}

/* ---- Keel's callbacks. All ranks are in the same one at the same time, so they may be
 * collective. ---- */

static int new_point(const double* x, void* user) {
  Model* model = user;
  for (PetscInt k = 0; k < model->size; ++k) model->reaction[k] = model->weight[k] * cosh(x[k]);
  model->linearized_is_current = PETSC_FALSE;
  return KEEL_OK;
}

/* This rank's share: Keel adds them up. */
static int objective(const double* x, double* f, void* user) {
  const Model* model = user;
  const double* z = x + model->size;
  long double sum = 0;
  for (PetscInt k = 0; k < model->size; ++k) {
    const double misfit = x[k] - model->target[k];
    sum += misfit * misfit + ALPHA * z[k] * z[k];
  }
  *f = model->area / 2 * (double)sum;
  return KEEL_OK;
}

static int gradient(const double* x, double* g, void* user) {
  const Model* model = user;
  for (PetscInt k = 0; k < model->size; ++k) {
    g[k] = model->area * (x[k] - model->target[k]);
    g[model->size + k] = model->area * ALPHA * x[model->size + k];
  }
  return KEEL_OK;
}

static int constraints(const double* x, double* c, void* user) {
  Model* model = user;
  TRY(apply_laplacian(model, x, c));
  for (PetscInt k = 0; k < model->size; ++k) {
    c[k] += model->weight[k] * (sinh(x[k]) - model->force[k] - x[model->size + k]);
  }
  return KEEL_OK;
}

static int forward(const double* x, const double* v, double* out, void* user) {
  Model* model = user;
  TRY(apply_laplacian(model, v, out));
  for (PetscInt k = 0; k < model->size; ++k) {
    out[k] += model->reaction[k] * v[k] - model->weight[k] * v[model->size + k];
  }
  return KEEL_OK;
}

static int transposed(const double* x, const double* v, double* out, void* user) {
  Model* model = user;
  TRY(apply_laplacian(model, v, out));
  for (PetscInt k = 0; k < model->size; ++k) {
    out[k] += model->reaction[k] * v[k];
    out[model->size + k] = -model->weight[k] * v[k];
  }
  return KEEL_OK;
}

static int hessian_product(const double* x, double weight, const double* y, const double* v,
                           double* out, void* user) {
  const Model* model = user;
  for (PetscInt k = 0; k < model->size; ++k) {
    out[k] = (weight * model->area + y[k] * model->reaction[k] * tanh(x[k])) * v[k];
    out[model->size + k] = weight * model->area * ALPHA * v[model->size + k];
  }
  return KEEL_OK;
}

static int preconditioner(const double* x, const double* v, double* out, void* user) {
  Model* model = user;
  if (!model->linearized_is_current) TRY(linearize(model));
  TRY(wrap(model, v, out));
  TRY(KSPSolve(model->multigrid, model->in, model->work));
  TRY(KSPSolve(model->multigrid, model->work, model->out));
  TRY(unwrap(model));
  return KEEL_OK;
}

/* ---- Setting up ---- */

static PetscBool interior(const DMDALocalInfo* info, MatStencil at) {
  return at.i > 0 && at.j > 0 && at.i < info->mx - 1 && at.j < info->my - 1;
}

/* The level's A without its reaction term. `diagonal` is left 1 at interior points, else 0. */
static PetscErrorCode discretize(Level* level) {
  DMDALocalInfo info;
  double* inside = NULL;
  PetscCall(DMDAGetLocalInfo(level->grid, &info));
  PetscCall(DMCreateMatrix(level->grid, &level->linearized));
  PetscCall(DMCreateGlobalVector(level->grid, &level->diagonal));
  PetscCall(VecGetArray(level->diagonal, &inside));
  for (PetscInt k = 0; k < info.xm * info.ym; ++k) {
    const PetscInt i = info.xs + k % info.xm;
    const PetscInt j = info.ys + k / info.xm;
    const MatStencil star[5] = {{.i = i, .j = j},
                                {.i = i - 1, .j = j},
                                {.i = i + 1, .j = j},
                                {.i = i, .j = j - 1},
                                {.i = i, .j = j + 1}};
    double values[5] = {4};
    for (int e = 1; e < 5; ++e) values[e] = interior(&info, star[e]) ? -1 : 0;
    inside[k] = interior(&info, star[0]);
    PetscCall(MatSetValuesStencil(level->linearized, 1, star, inside[k] > 0 ? 5 : 1, star, values,
                                  INSERT_VALUES));
  }
  PetscCall(VecRestoreArray(level->diagonal, &inside));
  PetscCall(MatAssemblyBegin(level->linearized, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(level->linearized, MAT_FINAL_ASSEMBLY);
}

/* The finest grid is the coarsest, refined as often as -da_refine says. */
static PetscErrorCode create_levels(Model* model) {
  Level* level = model->levels;
  PetscCall(DMDACreate2d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DMDA_STENCIL_STAR,
                         24, 24, PETSC_DECIDE, PETSC_DECIDE, 1, 1, NULL, NULL, &level->grid));
  PetscCall(DMSetFromOptions(level->grid));
  PetscCall(DMSetUp(level->grid));
  PetscCall(DMGetRefineLevel(level->grid, &model->level_count));
  model->level_count = PetscMin(model->level_count + 1, MOST_LEVELS);
  PetscCall(discretize(level));
  for (; level + 1 < model->levels + model->level_count; ++level) {
    PetscCall(DMCoarsen(level->grid, PETSC_COMM_WORLD, &level[1].grid));
    PetscCall(discretize(level + 1));
    PetscCall(DMCreateInterpolation(level[1].grid, level->grid, &level->interpolation, NULL));
    /* Corrections vanish on the boundary. */
    PetscCall(MatDiagonalScale(level->interpolation, NULL, level[1].diagonal));
  }
  return 0;
}

/* The preconditioner must be a fixed symmetric operator: one cycle, and no Krylov method around it.
 * With Jacobi smoothing it is also the same on any number of ranks. */
static const char kDefaults[] =
    "-da_refine 2 -ksp_type preonly -pc_mg_cycle_type w -mg_levels_pc_type jacobi "
    "-mg_levels_ksp_type richardson -mg_levels_ksp_richardson_scale 0.8";

static PetscErrorCode create_multigrid(Model* model) {
  PC cycle = NULL;
  Mat finest = model->levels[0].linearized;
  PetscCall(KSPCreate(PETSC_COMM_WORLD, &model->multigrid));
  PetscCall(KSPSetOperators(model->multigrid, finest, finest));
  PetscCall(KSPGetPC(model->multigrid, &cycle));
  PetscCall(PCSetType(cycle, PCMG));
  PetscCall(PCMGSetLevels(cycle, model->level_count, NULL));
  for (PetscInt number = 0; number < model->level_count; ++number) { /* from the coarsest */
    const Level* level = &model->levels[model->level_count - 1 - number];
    KSP smoother = NULL;
    PetscCall(PCMGGetSmoother(cycle, number, &smoother));
    PetscCall(KSPSetOperators(smoother, level->linearized, level->linearized));
    if (number > 0) PetscCall(PCMGSetInterpolation(cycle, number, level->interpolation));
  }
  return KSPSetFromOptions(model->multigrid);
}

static PetscErrorCode create_model(Model* model) {
  DMDALocalInfo info;
  PetscCall(create_levels(model));
  PetscCall(DMDAGetLocalInfo(model->levels[0].grid, &info));
  const PetscInt size = model->size = info.xm * info.ym;
  const double h = 1.0 / (info.mx - 1);
  model->area = h * h;
  PetscCall(PetscMalloc4(size, &model->weight, size, &model->force, size, &model->target, size,
                         &model->reaction));
  for (PetscInt k = 0; k < size; ++k) {
    const MatStencil at = {.i = info.xs + k % info.xm, .j = info.ys + k / info.xm};
    model->weight[k] = interior(&info, at) ? model->area : 0;
    model->force[k] = -sin(OMEGA * at.i * h) * sin(OMEGA * at.j * h);
    model->target[k] = fmax(fabs(at.i * h - 0.5), fabs(at.j * h - 0.5)) <= 0.25 ? 10 : 5;
  }
  PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, size, PETSC_DECIDE, NULL, &model->in));
  PetscCall(VecCreateMPIWithArray(PETSC_COMM_WORLD, 1, size, PETSC_DECIDE, NULL, &model->out));
  PetscCall(VecDuplicate(model->in, &model->work));
  PetscCall(MatDuplicate(model->levels[0].linearized, MAT_COPY_VALUES, &model->laplacian));
  return create_multigrid(model);
}

static PetscErrorCode destroy_model(Model* model) {
  PetscCall(KSPDestroy(&model->multigrid));
  PetscCall(MatDestroy(&model->laplacian));
  PetscCall(VecDestroy(&model->work));
  PetscCall(VecDestroy(&model->out));
  PetscCall(VecDestroy(&model->in));
  for (Level* level = model->levels; level < model->levels + model->level_count; ++level) {
    PetscCall(MatDestroy(&level->interpolation));
    PetscCall(VecDestroy(&level->diagonal));
    PetscCall(MatDestroy(&level->linearized));
    PetscCall(DMDestroy(&level->grid));
  }
  return PetscFree4(model->weight, model->force, model->target, model->reaction);
}

/* ---- Solving ---- */

static double statistic(const keel_solver* solver, const char* name) {
  double value = 0;
  keel_get_statistic(solver, name, &value);
  return value;
}

static PetscErrorCode report(const keel_solver* solver, const Model* model, int status) {
  struct rusage usage;
  PetscInt points = 0;
  getrusage(RUSAGE_SELF, &usage);
  double megabytes = (double)usage.ru_maxrss / 1024;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &megabytes, 1, MPI_DOUBLE, MPI_MAX, PETSC_COMM_WORLD));
  PetscCall(VecGetSize(model->work, &points));
  return PetscPrintf(PETSC_COMM_WORLD,
                     "status=%s unknowns=%d objective=%.10f iterations=%.0f jacobian_products=%.0f "
                     "reductions=%.0f seconds=%.3f megabytes_per_rank=%.0f\n",
                     keel_status_name(status), (int)(2 * points), statistic(solver, "objective"),
                     statistic(solver, "iterations"), statistic(solver, "jacobian_products"),
                     statistic(solver, "reductions"), statistic(solver, "solve_seconds"),
                     megabytes);
}

/* The state is free. */
static PetscErrorCode bound_control(keel_solver* solver, const Model* model) {
  double *lower = NULL, *upper = NULL;
  PetscCall(PetscMalloc2(2 * model->size, &lower, 2 * model->size, &upper));
  for (PetscInt k = 0; k < model->size; ++k) {
    lower[k] = -INFINITY;
    upper[k] = INFINITY;
    lower[model->size + k] = 0;
    upper[model->size + k] = LARGEST_CONTROL;
  }
  keel_set_variable_bounds(solver, lower, upper);
  return PetscFree2(lower, upper);
}

static PetscErrorCode optimize(Model* model, int* status) {
  char options_file[PETSC_MAX_PATH_LEN] = "";
  PetscCall(
      PetscOptionsGetString(NULL, NULL, "-keel_options", options_file, sizeof options_file, NULL));
  keel_solver* solver = NULL;
  PetscCheck(keel_create(&solver, 2 * (int64_t)model->size, model->size) == KEEL_OK,
             PETSC_COMM_SELF, PETSC_ERR_MEM, "no memory for the solver");
  keel_mpi_set_communicator(solver, PETSC_COMM_WORLD);
  keel_set_new_point_callback(solver, new_point, model);
  keel_set_objective(solver, objective, gradient, model);
  keel_set_constraints(solver, constraints, model);
  keel_set_jacobian_products(solver, forward, transposed, model);
  keel_set_hessian_product(solver, hessian_product, model);
  keel_set_preconditioner(solver, preconditioner, model);
  PetscCall(bound_control(solver, model));
  keel_set_option(solver, "print_level", "2");
  PetscCheck(options_file[0] == 0 || keel_read_options(solver, options_file) == KEEL_OK,
             PETSC_COMM_SELF, PETSC_ERR_USER_INPUT, "%s", keel_message(solver));

  *status = keel_solve(solver);
  if (*status < 0) PetscCall(PetscPrintf(PETSC_COMM_WORLD, "%s\n", keel_message(solver)));
  PetscCall(report(solver, model, *status));
  keel_destroy(solver);
  return 0;
}

int main(int argc, char** argv) {
  Model model = {0};
  int status = KEEL_ERROR_STATE;
  PetscCall(PetscOptionsInsertString(NULL, kDefaults)); /* the command line overrides them */
  PetscCall(PetscInitialize(&argc, &argv, NULL, NULL));
  PetscCall(create_model(&model));
  PetscCall(optimize(&model, &status));
  PetscCall(destroy_model(&model));
  PetscCall(PetscFinalize());
  return status == KEEL_SOLVED ? 0 : 1;
}
