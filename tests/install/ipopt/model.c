/* A program for Ipopt's C interface, of any version. It prints a line for each way of solving
 *
 *     minimize    (x0 - 2)^2 + (x1 - 2)^2 + (x2 + 1)^2 + (x3 - 3)^2 + x0 x1 / 2
 *     subject to  x0^2 + x1^2 <= 2,  x0 - x1 + x2 x3 = 0.5,  x1 + x3 >= -5,  x2 >= 0.1,  x3 <= 2
 */
#include <IpStdCInterface.h>
#include <stdio.h>
#include <string.h>

enum { kN = 4, kM = 3, kJacobianCount = 8, kHessianCount = 7 };

typedef struct {
  int base;
  double sign;       /* of the objective */
  int failures;      /* how many more trial points are undefined */
  int stop_at;       /* an iteration, or -1 */
  int iteration;     /* the last one reported */
  double x[kN];      /* refreshed only when new_x says so */
  double lambda[kM]; /* likewise, by new_lambda */
} Model;

static const double* point(Model* model, const Number* x, Bool new_x) {
  if (new_x) memcpy(model->x, x, sizeof model->x);
  return model->x;
}

static double square(double value) { return value * value; }

static Bool objective(Index n, Number* given, Bool new_x, Number* f, UserDataPtr user) {
  Model* model = user;
  const double* x = point(model, given, new_x);
  if (model->iteration >= 0 && model->failures > 0) {
    --model->failures;
    *f = -1e30; /* must not be believed */
    return FALSE;
  }
  *f = model->sign * (square(x[0] - 2) + square(x[1] - 2) + square(x[2] + 1) + square(x[3] - 3) +
                      x[0] * x[1] / 2);
  return TRUE;
}

static Bool gradient(Index n, Number* given, Bool new_x, Number* out, UserDataPtr user) {
  Model* model = user;
  const double* x = point(model, given, new_x);
  out[0] = model->sign * (2 * (x[0] - 2) + x[1] / 2);
  out[1] = model->sign * (2 * (x[1] - 2) + x[0] / 2);
  out[2] = model->sign * 2 * (x[2] + 1);
  out[3] = model->sign * 2 * (x[3] - 3);
  return TRUE;
}

static Bool constraints(Index n, Number* given, Bool new_x, Index m, Number* g, UserDataPtr user) {
  const double* x = point(user, given, new_x);
  g[0] = square(x[0]) + square(x[1]);
  g[1] = x[0] - x[1] + x[2] * x[3];
  g[2] = x[1] + x[3];
  return TRUE;
}

static Bool pattern(const Model* model, const int (*entries)[2], Index count, Index* rows,
                    Index* columns) {
  for (int k = 0; k < count; ++k) {
    rows[k] = entries[k][0] + model->base;
    columns[k] = entries[k][1] + model->base;
  }
  return TRUE;
}

static Bool jacobian(Index n, Number* given, Bool new_x, Index m, Index count, Index* rows,
                     Index* columns, Number* values, UserDataPtr user) {
  static const int entries[][2] = {{0, 0}, {0, 1}, {1, 0}, {1, 1}, {1, 2}, {1, 3}, {2, 1}, {2, 3}};
  if (values == NULL) return pattern(user, entries, count, rows, columns);
  const double* x = point(user, given, new_x);
  const double all[] = {2 * x[0], 2 * x[1], 1, -1, x[3], x[2], 1, 1};
  memcpy(values, all, sizeof all);
  return TRUE;
}

/* The term in x0 x1 is split between the two triangles. */
static Bool hessian(Index n, Number* given, Bool new_x, Number weight, Index m, Number* lambda,
                    Bool new_lambda, Index count, Index* rows, Index* columns, Number* values,
                    UserDataPtr user) {
  static const int entries[][2] = {{0, 0}, {1, 1}, {2, 2}, {3, 3}, {0, 1}, {1, 0}, {2, 3}};
  Model* model = user;
  if (values == NULL) return pattern(model, entries, count, rows, columns);
  point(model, given, new_x);
  if (new_lambda) memcpy(model->lambda, lambda, sizeof model->lambda);
  const double w = model->sign * weight;
  const double* y = model->lambda;
  const double all[] = {2 * (w + y[0]), 2 * (w + y[0]), 2 * w, 2 * w, w / 4, w / 4, y[1]};
  memcpy(values, all, sizeof all);
  return TRUE;
}

static Bool progress(Index mode, Index iteration, Number f, Number inf_pr, Number inf_du, Number mu,
                     Number step, Number regularization, Number alpha_du, Number alpha_pr,
                     Index trials, UserDataPtr user) {
  Model* model = user;
  model->iteration = iteration;
  return iteration != model->stop_at;
}

typedef struct {
  double x[kN], g[kM], f, lambda[kM], z_lower[kN], z_upper[kN];
} Answer;

static IpoptProblem create(int base, double radius_squared) {
  double x_lower[] = {-1e19, -2e19, 0.1, -1e19};
  double x_upper[] = {1e19, 1e30, 1e19, 2};
  double g_lower[] = {-1e19, 0.5, -5};
  double g_upper[] = {radius_squared, 0.5, 1e19};
  IpoptProblem problem =
      CreateIpoptProblem(kN, x_lower, x_upper, kM, g_lower, g_upper, kJacobianCount, kHessianCount,
                         base, objective, constraints, gradient, jacobian, hessian);
  AddIpoptIntOption(problem, "print_level", 0);
  AddIpoptStrOption(problem, "sb", "yes");
  AddIpoptStrOption(problem, "mu_strategy", "adaptive");
  SetIntermediateCallback(problem, progress);
  return problem;
}

static void print_values(const double* values, int count) {
  for (int k = 0; k < count; ++k) printf(" %.12g", values[k]);
}

/* Prints the status and, after a success, the answer. Frees the problem. */
static Answer run(const char* name, IpoptProblem problem, Model model, Answer a) {
  model.iteration = -1;
  const int status = IpoptSolve(problem, a.x, a.g, &a.f, a.lambda, a.z_lower, a.z_upper, &model);
  FreeIpoptProblem(problem);
  printf("result %s %d", name, status);
  if (status == Solve_Succeeded) {
    print_values(a.x, kN);
    print_values(a.lambda, kM);
    print_values(a.z_lower, kN);
    print_values(a.z_upper, kN);
    print_values(a.g, kM);
    print_values(&a.f, 1);
  }
  printf("\n");
  return a;
}

static IpoptProblem with_option(IpoptProblem problem, char* name, char* value) {
  AddIpoptStrOption(problem, name, value);
  return problem;
}

int main(void) {
  const Model plain = {.sign = 1, .stop_at = -1};
  const Answer start = {.x = {0.5, 0.5, 1, 1}};
  const Answer solution = run("plain", create(0, 2), plain, start);
  run("from_one", create(1, 2), (Model){.base = 1, .sign = 1, .stop_at = -1}, start);
  run("undefined", create(0, 2), (Model){.sign = 1, .failures = 2, .stop_at = -1}, start);
  run("stopped", create(0, 2), (Model){.sign = 1, .stop_at = 1}, start);
  run("infeasible", create(0, -1), plain, start);
  run("quasi_newton", with_option(create(0, 2), "hessian_approximation", "limited-memory"), plain,
      start);
  run("warm", with_option(create(0, 1.9), "warm_start_init_point", "yes"), plain, solution);

  IpoptProblem problem = create(0, 2);
  AddIpoptNumOption(problem, "obj_scaling_factor", -2);
  run("maximized", problem, (Model){.sign = -1, .stop_at = -1}, start);

  double x_scales[] = {1, 10, 0.1, 3};
  double g_scales[] = {5, 0.5, 1};
  problem = with_option(create(0, 2), "nlp_scaling_method", "user-scaling");
  SetIpoptProblemScaling(problem, 7, x_scales, g_scales);
  run("scaled", problem, plain, start);

  problem = create(0, 2);
  const double accepted[] = {AddIpoptStrOption(problem, "ma57_automatic_scaling", "yes"),
                             AddIpoptStrOption(problem, "no_such_option", "yes"),
                             AddIpoptStrOption(problem, "mu_strategy", "no_such_value"),
                             AddIpoptNumOption(problem, "max_iter", 5),
                             AddIpoptNumOption(problem, "tol", -1)};
  printf("result accepted");
  print_values(accepted, 5);
  printf("\n");

  /* The file overrides the program. */
  FILE* file = fopen("ipopt.opt", "w");
  fputs("# a limit\nmax_iter 1\n", file);
  fclose(file);
  AddIpoptIntOption(problem, "max_iter", 100);
  run("options_file", problem, plain, start);
  return remove("ipopt.opt");
}
