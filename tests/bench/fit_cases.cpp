#include "bench/fit_cases.hpp"

#include <ceres/autodiff_cost_function.h>
#include <ceres/rotation.h>

#include <array>
#include <numbers>

#include "support/random.hpp"

namespace keel::bench {
namespace {

using test::Random;

// Nearly normal, with a variance of 1.
double normal(Random& random) { return random.uniform() + random.uniform() + random.uniform(); }

// All the residuals of a curve in one block, with derivatives by hand: Ceres is fastest so.
// `Model` returns the value at t, and writes the gradient unless that is null.
template <class Model>
class Curve final : public ceres::CostFunction {
 public:
  Curve(Model model, View truth, Index points, double noise) : model_(model), n_(length(truth)) {
    Random random(1);
    for (Index i = 0; i < points; ++i) {
      t_.push_back(10.0 * i / points);
      y_.push_back(model(truth.data(), t_.back(), nullptr) + noise * normal(random));
    }
    set_num_residuals(points);
    mutable_parameter_block_sizes()->push_back(n_);
  }

  bool Evaluate(const double* const* x, double* r, double** jacobians) const override {
    double* const rows = jacobians != nullptr ? jacobians[0] : nullptr;
    for (std::size_t i = 0; i < t_.size(); ++i)
      r[i] = model_(x[0], t_[i], rows != nullptr ? rows + i * n_ : nullptr) - y_[i];
    return true;
  }

 private:
  Model model_;
  Index n_;
  Vector t_;
  Vector y_;
};

// Its constraint holds the first and the last parameter closer together than they are.
template <class Model>
FitCase curve(const char* name, Model model, const Vector& truth, Vector start, Index points) {
  FitCase fit;
  fit.name = std::string(name) + " " + std::to_string(points);
  fit.start = std::move(start);
  fit.terms.emplace_back().function = std::make_unique<Curve<Model>>(model, truth, points, 0.05);
  fit.terms[0].blocks = {0};
  fit.distances.push_back(
      {0, length(truth) - 1, 1, 0.9 * std::pow(truth[0] - truth.back(), 2), true});
  return fit;
}

// A camera is a rotation, its centre, the focal length and two coefficients of distortion.
struct Reprojection {
  template <class T>
  bool operator()(const T* camera, const T* point, T* r) const {
    const T relative[] = {point[0] - camera[3], point[1] - camera[4], point[2] - camera[5]};
    T seen[3];
    ceres::AngleAxisRotatePoint(camera, relative, seen);
    const T u = seen[0] / seen[2];
    const T v = seen[1] / seen[2];
    const T square = u * u + v * v;
    const T gain = camera[6] * (1.0 + square * (camera[7] + camera[8] * square));
    r[0] = gain * u - measured[0];
    r[1] = gain * v - measured[1];
    return true;
  }

  std::array<double, 2> measured{};
};

// The pose b as seen from a: position and then angle, in units of their errors.
struct PlanarMotion {
  static constexpr int kSize = 3;

  template <class T>
  bool operator()(const T* a, const T* b, T* r) const {
    const T c = ceres::cos(a[2]);
    const T s = ceres::sin(a[2]);
    r[0] = 20.0 * (c * (b[0] - a[0]) + s * (b[1] - a[1])) - measured[0];
    r[1] = 20.0 * (c * (b[1] - a[1]) - s * (b[0] - a[0])) - measured[1];
    r[2] = 50.0 * (b[2] - a[2]) - measured[2];
    return true;
  }

  std::array<double, kSize> measured{};
};

struct SpatialMotion {
  static constexpr int kSize = 6;

  template <class T>
  bool operator()(const T* a, const T* b, T* r) const {
    const T back[] = {-a[3], -a[4], -a[5]};
    const T apart[] = {b[0] - a[0], b[1] - a[1], b[2] - a[2]};
    T from[4];
    T to[4];
    T turn[4];
    ceres::AngleAxisToQuaternion(back, from);
    ceres::AngleAxisToQuaternion(b + 3, to);
    ceres::QuaternionProduct(from, to, turn);
    ceres::UnitQuaternionRotatePoint(from, apart, r);
    for (int k = 0; k < 3; ++k) {
      r[k] = 20.0 * r[k] - measured[k];
      r[3 + k] = 100.0 * turn[1 + k] - measured[3 + k];
    }
    return true;
  }

  std::array<double, kSize> measured{};
};

// Holds the first pose at zero.
template <int kSize>
struct Anchor {
  template <class T>
  bool operator()(const T* pose, T* r) const {
    for (int k = 0; k < kSize; ++k) r[k] = 100.0 * pose[k];
    return true;
  }
};

// Its measurement is the truth, plus errors of variance 1.
template <class Functor, int kCount, int kFirst, int kSecond>
void observe(FitCase& fit, View truth, Index a, Index b, Random& random) {
  Functor functor;
  std::array<double, kCount> exact{};
  functor(&truth[a], &truth[b], exact.data());
  for (int k = 0; k < kCount; ++k) functor.measured[k] = exact[k] + normal(random);
  FitCase::Term& term = fit.terms.emplace_back();
  term.function = std::make_unique<ceres::AutoDiffCostFunction<Functor, kCount, kFirst, kSecond>>(
      new Functor(functor));
  term.blocks = {a, b};
}

void know_distance(FitCase& fit, View truth, Index a, Index b, Index size) {
  double square = 0;
  for (Index k = 0; k < size; ++k) square += std::pow(truth[a + k] - truth[b + k], 2);
  fit.distances.push_back({a, b, size, square});
}

template <class Motion>
FitCase poses(const char* name, Index side) {
  constexpr int kSize = Motion::kSize;
  constexpr int kAxes = kSize == 3 ? 2 : 3;
  Random random(3);
  FitCase fit;
  fit.kind = FitCase::Kind::kPoses;
  fit.name = std::string(name) + " " + std::to_string(side * side);
  Vector truth;
  for (Index k = 0; k < side * side; ++k) {
    const Index line = k / side;
    const double along = line % 2 == 0 ? k % side : side - 1 - k % side;
    truth.insert(truth.end(), {along, 1.0 * line});
    if (kAxes == 3) truth.push_back(std::sin(along / 7) * std::sin(line / 5.0));
    for (int turn = kAxes; turn < kSize; ++turn)
      truth.push_back(k == 0 ? 0 : 0.7 * random.uniform());
  }

  // The errors of the start drift along the path, as those of dead reckoning do.
  std::array<double, kSize> drift{};
  for (Index j = 0; j < length(truth); ++j) {
    double& error = drift[j % kSize];
    error = 0.99 * error + (j % kSize < kAxes ? 0.1 : 0.03) * normal(random);
    fit.start.push_back(truth[j] + error);
  }
  fit.terms.emplace_back().function =
      std::make_unique<ceres::AutoDiffCostFunction<Anchor<kSize>, kSize, kSize>>(new Anchor<kSize>);
  fit.terms[0].blocks = {0};
  for (Index k = 1; k < side * side; ++k) {
    observe<Motion, kSize, kSize, kSize>(fit, truth, (k - 1) * kSize, k * kSize, random);
    const Index beside = k - 1 - 2 * (k % side);
    if (k >= side && beside < k - 1 && random.uniform() > 0)
      observe<Motion, kSize, kSize, kSize>(fit, truth, beside * kSize, k * kSize, random);
    if (k % 50 == 0) know_distance(fit, truth, (k - 5) * kSize, k * kSize, kAxes);
  }
  return fit;
}

}  // namespace

Index FitCase::count() const {
  Index sum = 0;
  for (const Term& term : terms) sum += term.function->num_residuals();
  return sum;
}

test::Triplets FitCase::pattern() const {
  test::Triplets entries;
  Index row = 0;
  for (const Term& term : terms) {
    for (const Index end = row + term.function->num_residuals(); row < end; ++row) {
      for (std::size_t b = 0; b < term.blocks.size(); ++b) {
        for (Index k = 0; k < term.function->parameter_block_sizes()[b]; ++k)
          entries.add(row, term.blocks[b] + k);
      }
    }
  }
  return entries;
}

void FitCase::residuals(const double* x, double* out) const {
  for (const Term& term : terms) {
    const double* const blocks[] = {x + term.blocks.front(), x + term.blocks.back()};
    term.function->Evaluate(blocks, out, nullptr);
    out += term.function->num_residuals();
  }
}

void FitCase::jacobian(const double* x, double* out) const {
  constexpr std::size_t kRoom = 1000;
  std::array<double, kRoom> r;
  std::array<double, kRoom> first;
  std::array<double, kRoom> second;
  for (const Term& term : terms) {
    const double* const blocks[] = {x + term.blocks.front(), x + term.blocks.back()};
    const std::vector<int>& sizes = term.function->parameter_block_sizes();
    double* parts[] = {sizes.size() == 1 ? out : first.data(), second.data()};
    term.function->Evaluate(blocks, r.data(), parts);
    const std::ptrdiff_t rows = term.function->num_residuals();
    if (sizes.size() == 1) out += rows * sizes[0];
    for (std::ptrdiff_t i = 0; sizes.size() == 2 && i < rows; ++i) {
      for (const int b : {0, 1}) out = std::copy_n(parts[b] + i * sizes[b], sizes[b], out);
    }
  }
}

FitCase decay_curve(Index points) {
  const auto model = [](const double* x, double t, double* gradient) {
    const double decay = std::exp(-x[1] * t);
    if (gradient != nullptr) std::ranges::copy(std::array{decay, -x[0] * t * decay, 1.0}, gradient);
    return x[0] * decay + x[2];
  };
  return curve("decay", model, {3, 0.7, 1}, {1, 1, 0}, points);
}

FitCase logistic_curve(Index points) {
  const auto model = [](const double* x, double t, double* gradient) {
    const double share = 1 / (1 + std::exp(-x[1] * (t - x[2])));
    const double slope = x[0] * share * (1 - share);
    if (gradient != nullptr)
      std::ranges::copy(std::array{share, slope * (t - x[2]), -slope * x[1], 1.0}, gradient);
    return x[0] * share + x[3];
  };
  return curve("logistic", model, {4, 1.5, 6, 0.5}, {2, 1, 4, 0}, points);
}

FitCase peaks_curve(Index points) {
  const auto model = [](const double* x, double t, double* gradient) {
    double sum = x[6] * t + x[7];
    for (const int k : {0, 3}) {
      const double z = (t - x[k + 1]) / x[k + 2];
      const double bell = std::exp(-z * z / 2);
      const double slope = x[k] * bell * z / x[k + 2];
      if (gradient != nullptr) std::ranges::copy(std::array{bell, slope, slope * z}, gradient + k);
      sum += x[k] * bell;
    }
    if (gradient != nullptr) std::ranges::copy(std::array{t, 1.0}, gradient + 6);
    return sum;
  };
  return curve("two peaks", model, {3, 4, 0.6, 2, 6, 0.9, 0.1, 0.5}, {2, 3.6, 1, 2, 6.5, 1, 0, 0},
               points);
}

FitCase bundle_adjustment(Index cameras, Index points) {
  constexpr Index kViews = 5;
  constexpr Index kWidestStride = 6;
  Random random(2);
  FitCase fit;
  fit.kind = FitCase::Kind::kBundle;
  fit.name = "bundle " + std::to_string(cameras) + "x" + std::to_string(points);
  fit.first_point = 9 * cameras;
  Vector truth;
  for (Index c = 0; c < cameras; ++c) {
    const double angle = std::numbers::pi * (2.0 * (c + 0.5) / cameras - 1);
    truth.insert(truth.end(), {0, angle, 0, 10 * std::sin(angle), random.uniform(),
                               -10 * std::cos(angle), 800, -0.05, 0.01});
    for (const double error : {0.01, 0.01, 0.01, 0.1, 0.1, 0.1, 10.0, 0.01, 0.001})
      fit.start.push_back(truth[fit.start.size()] + error * normal(random));
    if (c > 0) know_distance(fit, truth, 9 * c - 6, 9 * c + 3, 3);
  }
  const auto below = [&](Index size) {
    return static_cast<Index>((random.uniform() + 1) / 2 * size);
  };
  for (Index p = 0; p < points; ++p) {
    for (int k = 0; k < 3; ++k) {
      truth.push_back(3 * random.uniform());
      fit.start.push_back(truth.back() + 0.1 * normal(random));
    }
    for (Index view = 0, c = below(cameras); view < kViews; ++view, c += 1 + below(kWidestStride))
      observe<Reprojection, 2, 9, 3>(fit, truth, 9 * (c % cameras), fit.first_point + 3 * p,
                                     random);
  }
  return fit;
}

FitCase planar_poses(Index side) { return poses<PlanarMotion>("poses 2D", side); }
FitCase spatial_poses(Index side) { return poses<SpatialMotion>("poses 3D", side); }

}  // namespace keel::bench
