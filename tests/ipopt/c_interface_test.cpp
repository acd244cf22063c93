// What the C and Fortran interfaces add to the C++ one, on: minimize (x - 3)^2 with x <= 2.
#include <thread>

#include "IpStdCInterface.h"
#include "ipopt/circle.hpp"

extern "C" {
int ipsetproblemscaling_(void**, const double*, const double*, const double*);
int ipgetcurriterate_(void**, const int*, const int*, const int*, const int*, const int*,
                      const int*, double*, double*, double*, const int*, double*, double*);
int ipgetcurrviolations_(void**, const int*, const int*, const int*, const int*, const int*,
                         const int*, double*, double*, double*, double*, double*, const int*,
                         double*, double*);
void* ipcreate_(const int*, const double*, const double*, const int*, const double*, const double*,
                const int*, const int*, const int*, void*, void*, void*, void*, void*);
int ipaddstroption_(void**, const char*, const char*, std::size_t, std::size_t);
int ipsolve_(void**, double*, double*, double*, double*, double*, double*, void*, void*);
void ipsetcallback_(void**, void*);
void ipfree_(void**);
}

namespace keel::test {
namespace {

constexpr double kLowest = -1e19;
constexpr double kHighest = 2;

struct Program {
  IpoptProblem problem = nullptr;
  std::function<bool()> on_iteration;
  double x = 0, f = 0, z_upper = 0;

  ApplicationReturnStatus solve() {
    return IpoptSolve(problem, &x, nullptr, &f, nullptr, nullptr, &z_upper, this);
  }
};

bool parabola(int, double* x, bool, double* f, void*) {
  *f = (*x - 3) * (*x - 3);
  return true;
}

bool parabola_slope(int, double* x, bool, double* gradient, void*) {
  *gradient = 2 * (*x - 3);
  return true;
}

bool progress(int, int, double, double, double, double, double, double, double, double, int,
              void* user) {
  const Program& program = *static_cast<Program*>(user);
  return !program.on_iteration || program.on_iteration();
}

IpoptProblem create(Eval_F_CB objective = parabola) {
  IpoptProblem problem = CreateIpoptProblem(1, &kLowest, &kHighest, 0, nullptr, nullptr, 0, 0, 0,
                                            objective, nullptr, parabola_slope, nullptr, nullptr);
  EXPECT_TRUE(AddIpoptStrOption(problem, "hessian_approximation", "limited-memory"));
  EXPECT_TRUE(AddIpoptIntOption(problem, "print_level", 0));
  EXPECT_TRUE(SetIntermediateCallback(problem, progress));
  return problem;
}

class CInterface : public InEmptyFolder {
 protected:
  ~CInterface() override { FreeIpoptProblem(program.problem); }
  Program program;
};

TEST(IpoptVersion, IsThatOfTheHeaders) {
  int major = 0, minor = 0, release = 0;
  const auto joined = [&] {
    return std::to_string(major) + "." + std::to_string(minor) + "." + std::to_string(release);
  };
  GetIpoptVersion(&major, nullptr, nullptr);
  EXPECT_EQ(joined(), "3.0.0");
  GetIpoptVersion(nullptr, &minor, &release);
  EXPECT_EQ(joined(), IPOPT_VERSION);
  major = minor = release = 0;
  Ipopt::IpoptApplication::Version(major, minor, release);
  EXPECT_EQ(joined(), IPOPT_VERSION);
}

TEST_F(CInterface, SolvesSilentlyWithNoConstraintsAndNullResults) {
  program.problem = create();
  ASSERT_TRUE(OpenIpoptOutputFile(program.problem, "log", 5));
  testing::internal::CaptureStdout();
  EXPECT_EQ(program.solve(), Solve_Succeeded);
  EXPECT_EQ(testing::internal::GetCapturedStdout(), "");
  expect_near({program.x, program.f, program.z_upper}, {2, 1, 2});
  EXPECT_TRUE(contains(read_file("log"), {"This is Keel", "inf_pr"}));
}

// A function that returns bool may leave anything above the lowest byte of its register.
template <int kRegister>
int parabola_returning(int n, double* x, bool new_x, double* f, void* user) {
  parabola(n, x, new_x, f, user);
  return kRegister;
}

TEST_F(CInterface, OnlyTheLowestByteOfABoolCounts) {
  const auto solve_with = [&](auto* objective) {
    FreeIpoptProblem(program.problem);
    program.problem = create(reinterpret_cast<Eval_F_CB>(reinterpret_cast<void*>(objective)));
    return program.solve();
  };
  EXPECT_EQ(solve_with(parabola_returning<0x7FFFFF00>), Invalid_Number_Detected);
  EXPECT_EQ(solve_with(parabola_returning<0x7FFFFF01>), Solve_Succeeded);
}

TEST_F(CInterface, BadArgumentsAreRefused) {
  testing::internal::CaptureStderr();
  const auto attempt = [](int n, const double* lower, int m, int base, Eval_F_CB objective) {
    return CreateIpoptProblem(n, lower, &kHighest, m, &kLowest, &kHighest, 0, 0, base, objective,
                              nullptr, parabola_slope, nullptr, nullptr);
  };
  EXPECT_EQ(attempt(-1, &kLowest, 0, 0, parabola), nullptr);
  EXPECT_EQ(attempt(1, nullptr, 0, 0, parabola), nullptr);
  EXPECT_EQ(attempt(1, &kLowest, 1, 0, parabola), nullptr);
  EXPECT_EQ(attempt(1, &kLowest, 0, 2, parabola), nullptr);
  EXPECT_EQ(attempt(1, &kLowest, 0, 0, nullptr), nullptr);
  EXPECT_TRUE(contains(testing::internal::GetCapturedStderr(),
                       {"number of variables is -1", "bounds on x is null", "eval_g is null",
                        "index style is 2", "eval_f is null"}));

  EXPECT_EQ(program.solve(), Invalid_Problem_Definition);
  EXPECT_FALSE(AddIpoptIntOption(nullptr, "max_iter", 1));
  program.problem = create();
  EXPECT_FALSE(AddIpoptStrOption(program.problem, "sb", nullptr));
  EXPECT_EQ(program.solve(), Solve_Succeeded);
  EXPECT_EQ(IpoptSolve(program.problem, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, this),
            Invalid_Problem_Definition);
}

TEST_F(CInterface, TheIterateIsThereInsideTheCallbackOnly) {
  program.problem = create();
  double x = 0;
  double residual = 1;
  const auto read = [&] {
    return GetIpoptCurrentIterate(program.problem, false, 1, &x, nullptr, nullptr, 0, nullptr,
                                  nullptr) &&
           GetIpoptCurrentViolations(program.problem, false, 1, nullptr, nullptr, nullptr, nullptr,
                                     &residual, 0, nullptr, nullptr);
  };
  EXPECT_FALSE(read());
  program.on_iteration = read;
  EXPECT_EQ(program.solve(), Solve_Succeeded);
  expect_near({x, residual}, {2, 0});
  EXPECT_FALSE(read());
}

TEST_F(CInterface, ACallbackMayFreeItsProblemButNotSolveIt) {
  program.problem = create();
  program.on_iteration = [&] {
    if (program.problem == nullptr) return true;
    EXPECT_EQ(program.solve(), Invalid_Problem_Definition);
    FreeIpoptProblem(std::exchange(program.problem, nullptr));
    return true;
  };
  EXPECT_EQ(program.solve(), Solve_Succeeded);
  EXPECT_NEAR(program.x, 2, 1e-6);
}

TEST_F(CInterface, ProblemsSolvedInParallelThreadsAgree) {
  std::vector<Program> programs(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(programs.size());
    for (Program& own : programs) {
      threads.emplace_back([&own] {
        own.problem = create();
        EXPECT_EQ(own.solve(), Solve_Succeeded);
        FreeIpoptProblem(own.problem);
      });
    }
  }
  for (const Program& own : programs) EXPECT_EQ(own.x, programs[0].x);
}

// The functions that Ipopt 3.14 added to its Fortran interface. IDAT holds the handle, and DAT
// receives the scaled x, the scaled z_upper and the Lagrangian's gradient.
TEST_F(CInterface, FortranReachesTheScaledIterate) {
  static constexpr int kNo = 0;
  static constexpr int kYes = 1;
  const auto objective = +[](int*, double* x, int*, double* f, void*, void*, int*) {
    parabola(1, x, true, f, nullptr);
  };
  const auto gradient = +[](int*, double* x, int*, double* out, void*, void*, int*) {
    parabola_slope(1, x, true, out, nullptr);
  };
  const auto watch = +[](int*, int*, double*, double*, double*, double*, double*, double*, double*,
                         double*, int*, void** handle, double* out, int* stop) {
    double unused = 0;
    *stop = ipgetcurriterate_(handle, &kYes, &kYes, &kYes, &kNo, &kNo, &kYes, out, &unused, out + 1,
                              &kNo, nullptr, nullptr) +
            ipgetcurrviolations_(handle, &kNo, &kNo, &kNo, &kYes, &kNo, &kYes, out, out, out, out,
                                 out + 2, &kNo, nullptr, nullptr);
  };
  void* handle = ipcreate_(&kYes, &kLowest, &kHighest, &kNo, nullptr, nullptr, &kNo, &kNo, &kYes,
                           reinterpret_cast<void*>(objective), nullptr,
                           reinterpret_cast<void*>(gradient), nullptr, nullptr);
  write_file("ipopt.opt", "print_level 0\nnlp_scaling_method user-scaling\n");
  EXPECT_EQ(ipaddstroption_(&handle, "hessian   not this", "lbfgs", 10, 5), 0);
  const double f_scale = 6;
  const double x_scale = 4;
  EXPECT_EQ(ipsetproblemscaling_(&handle, &f_scale, &x_scale, nullptr), 0);
  ipsetcallback_(&handle, reinterpret_cast<void*>(watch));
  Numbers seen(3, -1);
  EXPECT_EQ(ipsolve_(&handle, &program.x, nullptr, nullptr, nullptr, nullptr, nullptr, &handle,
                     seen.data()),
            Solve_Succeeded);
  expect_near(seen, {8, 3, 0});
  ipfree_(&handle);
  EXPECT_EQ(handle, nullptr);
}

}  // namespace
}  // namespace keel::test
