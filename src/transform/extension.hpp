// A reformulation that keeps the original's functions, and adds linear terms to the rows and terms
// of its own to f. It gives the same kinds of derivative as the original: one that is missing there
// is approximated here as usual.
#pragma once

#include "transform/extended_pattern.hpp"
#include "transform/reformulation.hpp"

namespace keel {

class Extension : public Reformulation {
 protected:
  struct LinearTerm {
    Index row;
    Index variable;
    double coefficient;
  };

  // The added rows have only these terms. `curved` are the entries of add_hessian(), in its order.
  Extension(const Problem& original, Index added_variables, Index added_rows,
            std::vector<LinearTerm> terms, const AddedEntries& curved, Context& context);

  // False if the original has gained or lost its Hessian since.
  bool follows_original();

  // The added part of f, with its derivatives. Each of these but the first adds to its result.
  virtual double added_value(const double* x) const = 0;
  virtual void add_gradient(const double* x, double* g) const = 0;
  virtual void add_hessian(double /*weight*/, double* /*entries*/) const {}
  virtual void add_hessian_product(double /*weight*/, const double* /*v*/, double* /*out*/) const {}

 private:
  void add_linear_terms(const double* x, double* c) const;

  int objective(const double* x, double* f) const;
  int gradient(const double* x, double* g) const;
  int constraints(const double* x, double* c) const;
  int jacobian(const double* x, double* values) const;
  int hessian(const double* x, double weight, const double* y, double* values) const;
  int product(const double* x, const double* v, double* out) const;
  int transposed_product(const double* x, const double* v, double* out) const;
  int hessian_product(const double* x, double weight, const double* y, const double* v,
                      double* out) const;

  std::vector<LinearTerm> terms_;
};

}  // namespace keel
