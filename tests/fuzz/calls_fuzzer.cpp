// Any sequence of calls on one handle, with any numbers, and with callbacks that misbehave.
#include <cstring>
#include <optional>

#include "fuzz/fuzzed_expressions.hpp"
#include "fuzz/fuzzed_model.hpp"
#include "fuzz/fuzzed_residuals.hpp"

namespace keel::test {
namespace {

constexpr Index kLargestSize = 6;
constexpr int kMostSolves = 4;
constexpr double kMostIterations = 25;

class Session {
 public:
  explicit Session(Choices& choose)
      : choose_(choose), model_(make_model(choose)), row_lower_(model_.m), row_upper_(model_.m) {
    require(keel_create(&solver_, model_.n, model_.m) == KEEL_OK, "a small handle is created");
    expressions_.emplace(choose, solver_, model_);
    residuals_.emplace(choose, solver_, model_);
    keel_set_log_callback(
        solver_, [](int, const char*, void*) {}, nullptr);
    keel_set_objective(solver_, Model::objective, Model::gradient, &model_);
    keel_set_constraints(solver_, Model::constraints, &model_);
  }
  ~Session() { keel_destroy(solver_); }
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  void run() {
    for (int solves = 1; !choose_.exhausted() && solves < kMostSolves;) {
      if (choose_.below(8) == 7) {
        solve();
        ++solves;
      } else {
        const int code = change();
        require(code <= KEEL_OK && code >= KEEL_ERROR_STATE, "a setter returns a defined code");
      }
    }
    solve();
  }

 private:
  using Model = FuzzedModel;

  static Model make_model(Choices& choose) {
    const Index n = choose.below(kLargestSize + 1);
    return {n, choose.below(kLargestSize + 1)};
  }

  int change() {
    const Index n = model_.n;
    const Index m = model_.m;
    const int choice = choose_.below(34);
    model_.stopped = false;  // an analysis may call the model again
    if (choice >= 32) return set_pairs();
    if (choice >= 26) return residuals_->change(base_);
    if (choice >= 16) return expressions_->change(base_);
    switch (choice) {
      case 0:
        return set_bounds(keel_set_variable_bounds, model_.lower, model_.upper);
      case 1:
        return set_bounds(keel_set_constraint_bounds, row_lower_, row_upper_);
      case 2:
        return set_start();
      case 3:
        if (choose_.below(8) == 7) return set_both();
        return keel_set_objective(solver_, Model::objective, choose_.or_null(Model::gradient),
                                  &model_);
      case 4: {
        const int code =
            keel_set_constraints(solver_, choose_.or_null(Model::constraints), &model_);
        if (code == KEEL_OK) expressions_->rows.clear();
        return code;
      }
      case 5:
        if (choose_.below(8) == 7) return set_dense_jacobian();
        return set_pattern(m, model_.jacobian, keel_set_jacobian, keel_set_jacobian_csc,
                           Model::jacobian_values);
      case 6:
        if (choose_.below(8) == 7) return set_hessian_pattern();
        return set_pattern(n, model_.hessian, keel_set_hessian, keel_set_hessian_csc,
                           Model::hessian_values);
      case 7:
        return keel_set_jacobian_products(solver_, choose_.or_null(Model::product<false>),
                                          choose_.or_null(Model::product<true>), &model_);
      case 8:
        return keel_set_hessian_product(solver_, choose_.or_null(Model::hessian_product), &model_);
      case 9:
        return keel_set_preconditioner(solver_, choose_.or_null(Model::preconditioner), &model_);
      case 10: {
        const std::int64_t row = choose_.index(m);
        return keel_set_linear_constraints(solver_, choose_.below(2), &row);
      }
      case 11: {
        const Vector factors = choose_.numbers(kLargestSize + 1);
        return keel_set_scaling(solver_, std::abs(factors[0]), choose_.or_null(&factors[1]),
                                choose_.or_null(&factors[1]));
      }
      case 12:
        return set_option(choose_.below(3));  // the first three choose the method
      case 13:
        return set_option(choose_.below(64));
      case 14:
        return keel_set_index_base(solver_, base_ = choose_.below(2));
      default:
        return plan_fault();
    }
  }

  int set_bounds(decltype(keel_set_variable_bounds)* set, Vector& lower, Vector& upper) {
    Vector low = choose_.numbers(length(lower));
    Vector high = low;
    for (double& entry : high) entry += choose_.below(16) == 15 ? -1 : std::abs(choose_.number());
    const double* low_data = choose_.or_null(low.data());
    const double* high_data = choose_.or_null(high.data());
    const int code = set(solver_, low_data, high_data);
    for (Index k = 0; code == KEEL_OK && k < length(lower); ++k) {
      lower[k] = low_data && std::abs(low[k]) < KEEL_INFINITY ? low[k] : -kInfinity;
      upper[k] = high_data && std::abs(high[k]) < KEEL_INFINITY ? high[k] : kInfinity;
    }
    return code;
  }

  int set_pairs() {
    const int count = choose_.below(4);
    std::array<std::int64_t, 3> variables{};
    std::array<std::int64_t, 3> rows{};
    for (int k = 0; k < count; ++k) {
      variables[k] = choose_.index(model_.n) + base_;
      rows[k] = choose_.index(model_.m) + base_;
    }
    const int code =
        keel_set_complementarity(solver_, count, choose_.or_null(variables.data()), rows.data());
    if (code != KEEL_OK) return code;
    paired_.assign(rows.begin(), rows.begin() + count);
    for (std::int64_t& row : paired_) row -= base_;
    return code;
  }

  int set_start() {
    const Vector x = choose_.numbers(model_.n);
    const Vector y = choose_.numbers(model_.m);
    return keel_set_start(solver_, choose_.or_null(x.data()), choose_.or_null(y.data()),
                          choose_.or_null(x.data()));
  }

  int set_both() {
    const keel_eval_fn both = [](const double* x, double* out, void* user) {
      const int code = Model::objective(x, out, user);
      return code == KEEL_OK ? Model::constraints(x, out + 1, user) : code;
    };
    const int code = keel_set_objective_and_constraints(solver_, choose_.or_null(both),
                                                        choose_.or_null(Model::gradient), &model_);
    if (code == KEEL_OK) expressions_->rows.clear();
    return code;
  }

  int set_hessian_pattern() {
    const std::int64_t row = choose_.below(kLargestSize + 1);
    const std::int64_t column = choose_.below(kLargestSize + 1);
    return keel_set_hessian_pattern(solver_, choose_.below(2), &row, choose_.or_null(&column));
  }

  int set_dense_jacobian() {
    const int code =
        keel_set_jacobian_dense(solver_, choose_.or_null(Model::jacobian_values), &model_);
    if (code != KEEL_OK) return code;
    model_.jacobian = {};
    for (Index k = 0; k < model_.m * model_.n; ++k) model_.jacobian.add(k / model_.n, k % model_.n);
    return code;
  }

  // The true pattern, or any entries at all.
  template <class SetTriplets, class SetColumns, class Values>
  int set_pattern(Index rows, Triplets& accepted, SetTriplets set_triplets, SetColumns set_columns,
                  Values* values) {
    const bool whole = choose_.below(4) != 3;
    const bool diagonal = &accepted == &model_.hessian;
    Triplets at;
    std::vector<std::int64_t> starts{base_};
    for (Index j = 0; j < model_.n; ++j) {
      const Index count = !whole ? choose_.below(4) : diagonal ? 1 : rows;
      for (Index k = 0; k < count; ++k) at.add(!whole ? choose_.index(rows) : diagonal ? j : k, j);
      starts.push_back(base_ + at.size());
    }
    Triplets given;
    for (Index k = 0; k < at.size(); ++k) given.add(at.rows[k] + base_, at.columns[k] + base_);
    values = choose_.or_null(values);
    const int code = choose_.below(2) == 0
                         ? set_triplets(solver_, at.size(), given.rows.data(), given.columns.data(),
                                        values, &model_)
                         : set_columns(solver_, starts.data(), given.rows.data(), values, &model_);
    if (code == KEEL_OK) accepted = at;
    return code;
  }

  // To a number, or to one of the words that describe the option's values.
  int set_option(int index) {
    const char* name = keel_option_name(index);
    char values[256] = "";
    if (keel_option_values(name, values, sizeof values) != KEEL_OK) return KEEL_OK;
    if (choose_.below(4) == 3) return keel_set_number_option(solver_, name, choose_.number());
    std::vector<std::string> words(1);
    for (const char c : std::string_view(values)) {
      if (c == ' ') words.emplace_back();
      if (c != ' ' && c != ',') words.back() += c;
    }
    return keel_set_option(solver_, name, words[choose_.below(length(words))].c_str());
  }

  int plan_fault() {
    model_.countdown = 1 + choose_.below(256);
    model_.fault = [this, kind = choose_.below(5), lie = choose_.number()](Span out) {
      if (kind == 0) require(keel_solve(solver_) == KEEL_ERROR_STATE, "solves do not nest");
      if (kind == 1 && !out.empty()) out.back() = lie;
      lied_ = lied_ || kind == 1;
      model_.stopped = kind >= 3;
      if (kind == 4) throw std::runtime_error("planned");
      return kind == 2 ? KEEL_UNDEFINED : kind == 3 ? KEEL_STOP : KEEL_OK;
    };
    return KEEL_OK;
  }

  double option(const char* name) const {
    double value = kNaN;
    keel_get_number_option(solver_, name, &value);
    return value;
  }

  void solve() {
    keel_set_option(solver_, "report_file", "");  // the fuzzer writes no file
    keel_set_number_option(solver_, "max_iter", std::min(option("max_iter"), kMostIterations));
    keel_set_number_option(solver_, "threads", std::min(option("threads"), 2.0));
    model_.stopped = lied_ = false;
    const int status = keel_solve(solver_);
    const char* message = keel_message(solver_);
    require(status >= KEEL_ERROR_INTERNAL && status <= KEEL_STALLED &&
                status != KEEL_ERROR_MEMORY && *message != 0,
            "a solve ends with a defined code and a message", message);
    require(model_.stopped == (status == KEEL_STOPPED || status == KEEL_ERROR_INTERNAL),
            "a stop or an exception is reported, and only then", message);
    if (status >= 0) check_answer(status);
  }

  void check_answer(int status) {
    Vector x(model_.n);
    Vector y(model_.m);
    Vector z(model_.n);
    require(keel_get_solution(solver_, x.data(), y.data(), z.data()) == KEEL_OK && all_finite(x),
            "every ending has a point");
    if (status != KEEL_SOLVED || lied_) return;
    require(all_finite(y) && all_finite(z), "a solution has multipliers");
    for (Index j = 0; j < model_.n; ++j) {
      require(x[j] >= model_.lower[j] && x[j] <= model_.upper[j], "a solution is within bounds");
    }
    // Other formulas may cancel, so that two ways of evaluating them differ by more than tol.
    for (Index i = 0; i < model_.m && expressions_->rows.empty(); ++i) {
      if (std::ranges::count(paired_, i) > 0) continue;  // it may rightly leave its equation
      const double c = model_.row(x.data(), i);
      const double nearest = project(c, row_lower_[i], row_upper_[i]);
      require(std::abs(c - nearest) <= 1.001 * option("tol") * std::max(1.0, std::abs(nearest)),
              "a solution is feasible");
    }
  }

  Choices& choose_;
  Model model_;
  Vector row_lower_;
  Vector row_upper_;
  keel_solver* solver_ = nullptr;
  std::optional<FuzzedExpressions> expressions_;
  std::optional<FuzzedResiduals> residuals_;
  std::vector<std::int64_t> paired_;  // rows
  int base_ = 0;
  bool lied_ = false;
};

}  // namespace
}  // namespace keel::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  keel::test::Choices choices({data, size});
  keel::test::Session(choices).run();
  return 0;
}
