// A small TNLP with a known answer, and a fixture that solves it in an empty working directory:
//
//     minimize (x0 - 3)^2 + (x1 - 4)^2 + x2 x0   subject to   x0^2 + x1^2 <= 1,   x2 = 0
//
// The solution is x = (0.6, 0.8, 0) with lambda = 4. The fixed variable has z_lower = 0.6.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <sstream>

#include "IpIpoptApplication.hpp"
#include "IpIpoptData.hpp"
#include "support/contains.hpp"

namespace keel::test {

using Numbers = std::vector<double>;

struct Circle : Ipopt::TNLP {
  struct Point {
    Numbers x{0, 0, 0}, z_lower{0, 0, 0}, z_upper{0, 0, 0};
    double g = 0, lambda = 0;
  };

  Numbers lower{-1e19, -1e19, 0}, upper{1e19, 1e19, 0};
  double g_lower = -1e19, g_upper = 1;
  double sign = 1;  // of the objective
  double gradient_error = 0;
  int last_column = 1;  // of the Jacobian's pattern
  bool has_hessian = true;
  Point start{.x = {0.1, 0.2, 0}};
  std::function<bool(const double* x, bool new_x)> on_evaluation;
  std::function<bool(int iteration, const Ipopt::IpoptData* data)> on_iteration;

  Point result;
  double objective = 0;
  Ipopt::SolverReturn ending = Ipopt::UNASSIGNED;
  int gradient_calls = 0, jacobian_calls = 0, hessian_calls = 0;

  bool evaluating(const double* x, bool new_x) const {
    return !on_evaluation || on_evaluation(x, new_x);
  }

  bool get_nlp_info(int& n, int& m, int& jacobian_count, int& hessian_count,
                    IndexStyleEnum& style) override {
    std::tie(n, m, jacobian_count, hessian_count, style) = std::tuple(3, 1, 2, 3, C_STYLE);
    return true;
  }
  bool get_bounds_info(int /*n*/, double* x_lower, double* x_upper, int /*m*/, double* row_lower,
                       double* row_upper) override {
    std::ranges::copy(lower, x_lower);
    std::ranges::copy(upper, x_upper);
    *row_lower = g_lower;
    *row_upper = g_upper;
    return true;
  }
  bool get_starting_point(int /*n*/, bool /*want_x*/, double* x, bool /*want_z*/,
                          double* /*z_lower*/, double* /*z_upper*/, int /*m*/, bool want_lambda,
                          double* lambda) override {
    std::ranges::copy(start.x, x);
    if (want_lambda) *lambda = start.lambda;
    return true;
  }
  bool get_scaling_parameters(double& f_scale, bool& scales_x, int n, double* x_scales,
                              bool& scales_g, int /*m*/, double* g_scales) override {
    f_scale = 2 * sign;
    scales_x = scales_g = true;
    std::fill_n(x_scales, n, 5);
    *g_scales = 10;
    return true;
  }
  bool get_var_con_metadata(int, StringMetaDataMapType&, IntegerMetaDataMapType&,
                            NumericMetaDataMapType&, int, StringMetaDataMapType& of_g,
                            IntegerMetaDataMapType&, NumericMetaDataMapType&) override {
    of_g["idx_names"] = {"radius"};
    return true;
  }

  bool eval_f(int /*n*/, const double* x, bool new_x, double& f) override {
    f = sign * ((x[0] - 3) * (x[0] - 3) + (x[1] - 4) * (x[1] - 4) + x[2] * x[0]);
    return evaluating(x, new_x);
  }
  bool eval_grad_f(int /*n*/, const double* x, bool new_x, double* gradient) override {
    ++gradient_calls;
    gradient[0] = sign * (2 * (x[0] - 3) + x[2]);
    gradient[1] = sign * 2 * (x[1] - 4);
    gradient[2] = sign * x[0];
    if (x[1] < 0.5) gradient[1] += gradient_error;
    return evaluating(x, new_x);
  }
  bool eval_g(int /*n*/, const double* x, bool new_x, int /*m*/, double* g) override {
    *g = x[0] * x[0] + x[1] * x[1];
    return evaluating(x, new_x);
  }
  bool eval_jac_g(int /*n*/, const double* x, bool new_x, int /*m*/, int /*count*/, int* rows,
                  int* columns, double* values) override {
    if (values == nullptr) {
      std::ranges::copy(std::array{0, 0}, rows);
      std::ranges::copy(std::array{0, last_column}, columns);
      return x == nullptr;
    }
    ++jacobian_calls;
    std::ranges::copy(std::array{2 * x[0], 2 * x[1]}, values);
    return rows == nullptr && columns == nullptr && evaluating(x, new_x);
  }
  bool eval_h(int /*n*/, const double* x, bool new_x, double weight, int /*m*/,
              const double* lambda, bool /*new_lambda*/, int /*count*/, int* rows, int* columns,
              double* values) override {
    if (values == nullptr) {
      std::ranges::copy(std::array{0, 1, 0}, rows);
      std::ranges::copy(std::array{0, 1, 2}, columns);
      return has_hessian && x == nullptr && lambda == nullptr;
    }
    ++hessian_calls;
    const double diagonal = 2 * (sign * weight + *lambda);
    std::ranges::copy(std::array{diagonal, diagonal, sign * weight}, values);
    return evaluating(x, new_x);
  }

  bool intermediate_callback(Ipopt::AlgorithmMode, int iteration, double, double, double, double,
                             double, double, double, double, int, const Ipopt::IpoptData* data,
                             Ipopt::IpoptCalculatedQuantities*) override {
    return !on_iteration || on_iteration(iteration, data);
  }
  void finalize_solution(Ipopt::SolverReturn status, int n, const double* x, const double* z_lower,
                         const double* z_upper, int /*m*/, const double* g, const double* lambda,
                         double f, const Ipopt::IpoptData*,
                         Ipopt::IpoptCalculatedQuantities*) override {
    result = {{x, x + n}, {z_lower, z_lower + n}, {z_upper, z_upper + n}, *g, *lambda};
    objective = f;
    ending = status;
  }

  Point current(const Ipopt::IpoptData* data, bool scaled) const {
    Point p;
    EXPECT_TRUE(get_curr_iterate(data, nullptr, scaled, 3, p.x.data(), p.z_lower.data(),
                                 p.z_upper.data(), 1, &p.g, &p.lambda));
    return p;
  }
};

inline void expect_near(const Numbers& values, const Numbers& expected, double tolerance = 1e-6) {
  ASSERT_EQ(values.size(), expected.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    EXPECT_NEAR(values[k], expected[k], tolerance) << "entry " << k;
  }
}

class InEmptyFolder : public testing::Test {
 protected:
  InEmptyFolder() { std::filesystem::current_path(mkdtemp(folder_.data())); }
  ~InEmptyFolder() override {
    std::filesystem::current_path(before_);
    std::filesystem::remove_all(folder_);
  }

  static void write_file(const char* path, std::string_view bytes) { std::ofstream(path) << bytes; }
  static std::string read_file(const char* path) {
    std::ostringstream bytes;
    bytes << std::ifstream(path).rdbuf();
    return bytes.str();
  }

 private:
  std::filesystem::path before_ = std::filesystem::current_path();
  std::string folder_ = testing::TempDir() + "keel_XXXXXX";
};

class Application : public InEmptyFolder {
 protected:
  Application() {
    const Ipopt::SmartPtr<Ipopt::StreamJournal> console =
        new Ipopt::StreamJournal("console", Ipopt::J_ITERSUMMARY);
    console->SetOutputStream(&log_);
    application.Jnlst()->AddJournal(console);
  }

  Ipopt::ApplicationReturnStatus solve() { return application.OptimizeTNLP(circle); }

  void expect_solved() {
    ASSERT_EQ(solve(), Ipopt::Solve_Succeeded) << log_.str();
    expect_near(circle->result.x, {0.6, 0.8, 0});
  }

  // What was logged since the last call.
  std::string take_log() { return std::exchange(log_, {}).str(); }

 private:
  std::ostringstream log_;

 protected:
  Ipopt::IpoptApplication application{false};
  Ipopt::OptionsList& options = *application.Options();
  Ipopt::SmartPtr<Circle> circle = new Circle;
};

}  // namespace keel::test
