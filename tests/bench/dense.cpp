// Dense Jacobians with L-BFGS: the memory of a solve, and a factorization against the BLAS's dsyrk.
#include <cstdio>

#include "bench/kkt_model.hpp"
#include "bench/measure.hpp"
#include "problems/dense_rows.hpp"

extern "C" void dsyrk_(const char*, const char*, const int*, const int*, const double*,
                       const double*, const int*, const double*, double*, const int*);

namespace keel::bench {
namespace {

struct Shape {
  Index n;
  Index m;
};

// Of J J', which is nearly all the arithmetic of the factorization.
double dsyrk_seconds(Shape shape, View jacobian) {
  Vector product(std::size_t(shape.m) * shape.m);
  const double one = 1;
  const double zero = 0;
  return least_processor_seconds([&] {
    dsyrk_("L", "N", &shape.m, &shape.n, &one, jacobian.data(), &shape.m, &zero, product.data(),
           &shape.m);
  });
}

bool run(const Settings& settings) {
  const std::vector<Shape> shapes =
      settings.quick ? std::vector<Shape>{{200, 100}, {5000, 50}}
                     : std::vector<Shape>{{1000, 500}, {2000, 1000}, {100000, 50}, {200000, 50}};
  // All solves come first: a child process inherits the memory that the analyses would leave here.
  std::vector<Measurement> solves;
  solves.reserve(shapes.size());
  for (const Shape shape : shapes) {
    const auto make = [&] { return test::dense_rows(shape.n, shape.m); };
    solves.push_back(measure_keel(make, settings, test::Form::kNoHessian));
  }

  std::printf("%8s%6s%8s%12s%9s%11s%13s%12s\n", "n", "m", "answer", "iterations", "seconds",
              "megabytes", "factor, ms", "dsyrk, ms");
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    KktModel model(test::dense_rows(shapes[k].n, shapes[k].m));
    const double factor = least_processor_seconds([&] { model.solver().factor(model.matrix()); });
    std::printf("%8d%6d%8s%12.0f%9.2f%11.0f%13.1f%12.1f\n", shapes[k].n, shapes[k].m,
                solves[k].right ? "right" : "WRONG", solves[k].iterations, solves[k].wall,
                solves[k].megabytes, 1e3 * factor,
                1e3 * dsyrk_seconds(shapes[k], model.matrix().jacobian));
  }
  return std::ranges::all_of(solves, [](const Measurement& solve) { return solve.right; });
}

const Mode kDense("dense", "memory and factorization time with a dense Jacobian and L-BFGS", run);

}  // namespace
}  // namespace keel::bench
