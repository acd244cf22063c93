// The functions of a model and their derivatives, at the speed that a solve needs.
#pragma once

#include <memory>
#include <new>
#include <optional>
#include <vector>

#include "expression/graph.hpp"
#include "linalg/sparse.hpp"

namespace keel::expression {

// What the solver takes over.
struct Structure {
  Pattern jacobian;
  std::optional<Pattern> hessian;  // the upper triangle
  std::vector<Index> linear_constraints;
};

struct EvaluatorOptions {
  int threads = 1;           // the results do not depend on it
  bool with_hessian = true;  // if every function that the model calls has one
};

class NoMemory : public std::bad_alloc {
 public:
  explicit NoMemory(bool with_hessian) : with_hessian_(with_hessian) {}
  const char* what() const noexcept override;

 private:
  bool with_hessian_;
};

// An undefined value or derivative is NaN or infinite, and leaves the others as they should be.
// Work at one x is done once, whichever function asks for it first. Evaluations allocate nothing.
// They throw StopRequest if one of the user's functions asks for it.
class Evaluator {
 public:
  // The graph must outlive this object. Throws TooLarge or NoMemory.
  explicit Evaluator(const Roots& formulas, EvaluatorOptions options = {});
  ~Evaluator();
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;

  // Can be called once.
  Structure take_structure();

  // Reads the parameters from the graph again, and forgets the last point.
  void refresh();

  bool calls_functions() const;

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
