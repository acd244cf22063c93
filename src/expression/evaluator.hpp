// The functions and derivatives of an .nl model, as a minimization.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "expression/assembly/pattern.hpp"
#include "expression/terms/term_model.hpp"

namespace keel::expression {

// What the solver copies, and the program need not keep.
struct Structure {
  Pattern jacobian;
  Pattern hessian;  // the upper triangle; with no starts if there is no Hessian
  std::vector<std::int64_t> linear_constraints;
};

struct EvaluatorOptions {
  int threads = 1;  // the results do not depend on it
  bool with_hessian = true;
};

// An undefined value or derivative is NaN or infinite, and leaves the others as they should be.
// Work at one x is done once, whichever function asks for it first. Evaluations allocate nothing.
class Evaluator {
 public:
  // Keeps nothing of `model`. Throws if an imported function is missing, or the model too large.
  explicit Evaluator(const TermModel& model, EvaluatorOptions options = {});
  ~Evaluator();
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;

  // Can be called once.
  Structure take_structure();

  void objective(const double* x, double* value);
  void gradient(const double* x, double* values);
  void constraints(const double* x, double* values);
  void jacobian(const double* x, double* values);
  void hessian(const double* x, double weight, const double* y, double* values);

 private:
  struct Parts;

  void compute_values(const double* x);
  void compute_partials(const double* x);

  std::unique_ptr<Parts> parts_;
  std::size_t n_;
  bool has_values_ = false;
  bool has_partials_ = false;
};

}  // namespace keel::expression
