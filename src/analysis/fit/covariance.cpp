#include "analysis/fit/covariance.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// A unit column within `distance` of the span of the others is dependent. A variable is moved by a
// null vector if its entry is above `entry` times the largest.
struct Tolerances {
  double distance;
  double entry;
};
constexpr Tolerances kExact = {1e-10, 1e-6};
constexpr Tolerances kDifferenced = {1e-7, 1e-4};

// The most operations that the dense basis of P may take.
constexpr double kMostBasisFlops = 1e9;

// A variable whose deviation the constraints cut to this share is fixed by them, but for rounding.
constexpr double kFixedShare = 1e-12;

constexpr double kLargestSolveError = 1e-8;
constexpr Index kMostNamed = 10;

RankRevealingQr factor(const Triplets& matrix, double tolerance) {
  if (matrix.pattern.nonzeros() > 0) {
    auto qr = rank_revealing_qr(matrix.pattern, matrix.values, tolerance, kInfinity);
    if (!qr) throw Error(KEEL_ERROR_UNSUPPORTED, "the residuals' Jacobian is too large to factor");
    return std::move(*qr);
  }
  RankRevealingQr none;
  none.pattern.starts.assign(matrix.pattern.columns + 1, 0);
  for (Index j = 0; j < matrix.pattern.columns; ++j) none.order.push_back(j);
  return none;
}

}  // namespace

Covariance::Covariance(const Problem& problem, UserModel& model, const Outcome& outcome,
                       const FittedPoint& fit, Context& context)
    : problem_(problem), context_(context), place_(problem.n), undetermined_(problem.n) {
  const DesignMatrix design(problem, model, outcome, fit, context);
  const bool differenced = fit.differenced() || (design.active_rows > 0 && !problem.jacobian);
  const Tolerances tolerances = differenced ? kDifferenced : kExact;
  scales_ = design.scales;
  qr_ = factor(design.stacked, tolerances.distance);
  for (Index k = 0; k < problem.n; ++k) place_[qr_.order[k]] = k;
  find_undetermined(tolerances.entry);

  const RankRevealingQr of_rows = factor(design.constraints, tolerances.distance);
  const auto independent = std::span(of_rows.order).first(of_rows.pattern.rows);
  const double count = length(independent);
  if (count * (count * rank() + qr_.pattern.nonzeros()) <= kMostBasisFlops) {
    make_projector(design, independent);
  } else {
    make_kkt(design, independent);
  }

  double sum = 0;
  degrees_of_freedom_ = length(independent) - rank();
  for (Index i = 0; i < length(fit.weights()); ++i) {
    sum += fit.weights()[i] * fit.residuals()[i] * fit.residuals()[i];
    degrees_of_freedom_ += problem.residuals->weight(i) > 0 ? 1 : 0;
  }
  if (degrees_of_freedom_ > 0) variance_ = sum / static_cast<double>(degrees_of_freedom_);
}

// A random combination of the null vectors moves every variable that any of them does.
void Covariance::find_undetermined(double threshold) {
  const Pattern& r = qr_.pattern;
  for (int stream = 0; stream < 2; ++stream) {
    Vector moves(rank());
    for (Index k = rank(); k < problem_.n; ++k) {
      if (scales_[qr_.order[k]] == 0) continue;
      undetermined_[qr_.order[k]] = 1;
      for (Index p = r.starts[k]; p < r.starts[k + 1]; ++p)
        moves[r.indices[p]] += noise(k, stream) * qr_.values[p];
    }
    solve(moves);
    const double least = threshold * std::max(1.0, norm_inf(moves));
    for (Index k = 0; k < rank(); ++k) {
      if (std::abs(moves[k]) > least) undetermined_[qr_.order[k]] = 1;
    }
  }
}

void Covariance::make_projector(const DesignMatrix& design, std::span<const Index> rows) {
  const Triplets& given = design.constraints;
  for (const Index i : rows) {
    context_.check_interrupt();
    Vector v(rank());
    for (Index p = given.pattern.starts[i]; p < given.pattern.starts[i + 1]; ++p) {
      if (const Index k = place_[given.pattern.indices[p]]; k < rank()) v[k] = given.values[p];
    }
    solve_transposed(v);
    project_out(v);
    const double size = norm2(v);
    if (size == 0) continue;
    scale(1 / size, v);
    basis_.push_back(std::move(v));
  }
}

// [0 J' B'; J 0 0; B 0 -I] with B = W^1/2 A, on the columns of R and in their order.
void Covariance::make_kkt(const DesignMatrix& design, std::span<const Index> rows) {
  const Triplets& given = design.constraints;
  const Index count = length(rows);
  for (Index i = 0; i < count; ++i) {
    for (Index p = given.pattern.starts[rows[i]]; p < given.pattern.starts[rows[i] + 1]; ++p) {
      if (const Index k = place_[given.pattern.indices[p]]; k < rank())
        rows_.add(i, k, given.values[p]);
    }
  }
  const Triplets& stacked = design.stacked;
  const Index residuals = stacked.pattern.rows - design.active_rows;
  for (std::size_t p = 0; p < stacked.entries.size(); ++p) {
    const Index i = stacked.row_of[p] - design.active_rows;
    const Index k = place_[stacked.column_of[p]];
    if (i >= 0 && k < rank()) rows_.add(count + i, k, stacked.entries[p]);
  }
  rows_.compress(count + residuals, rank());
  diagonal_ = Pattern::diagonal(rank());
  kkt_ = std::make_unique<KktSolver>(diagonal_, rows_.pattern, context_.statistics.factorizations,
                                     context_);
  Vector dual(count);
  dual.resize(count + residuals, 1);
  if (kkt_->factor({{}, rows_.values, {}, dual}) != Inertia::kCorrect)
    throw Error(KEEL_ERROR_UNSUPPORTED, "the fit is too close to singular to have a covariance");
}

// The diagonal of R is the last entry of each of its leading columns.
void Covariance::solve_transposed(Span v) const {
  const Pattern& r = qr_.pattern;
  for (Index k = 0; k < rank(); ++k) {
    const Index last = r.starts[k + 1] - 1;
    double sum = v[k];
    for (Index p = r.starts[k]; p < last; ++p) sum -= qr_.values[p] * v[r.indices[p]];
    v[k] = sum / qr_.values[last];
  }
}

void Covariance::solve(Span v) const {
  const Pattern& r = qr_.pattern;
  for (Index k = rank() - 1; k >= 0; --k) {
    const Index last = r.starts[k + 1] - 1;
    v[k] /= qr_.values[last];
    for (Index p = r.starts[k]; p < last; ++p) v[r.indices[p]] -= qr_.values[p] * v[k];
  }
}

// Gram and Schmidt's process, twice.
void Covariance::project_out(Span v) const {
  for (int pass = 0; pass < 2; ++pass) {
    for (const Vector& unit : basis_) axpy(-dot(unit, v), unit, v);
  }
}

// Column j of C for the scaled variables, in the order of R's columns.
View Covariance::column(Index j) {
  context_.check_interrupt();
  column_.assign(rank() + rows_.pattern.rows, 0);
  if (place_[j] >= rank()) return column_;
  column_[place_[j]] = 1;
  if (kkt_) {
    const Vector unit = column_;
    if (kkt_->solve(unit, column_, kEpsilon) > kLargestSolveError)
      throw Error(KEEL_ERROR_UNSUPPORTED, "the fit is too close to singular to have a covariance");
    if (column_[place_[j]] <= kEpsilon) fill(column_, 0);
    return column_;
  }
  solve_transposed(column_);
  const double unconstrained = norm2(column_);
  project_out(column_);
  if (norm2(column_) <= kFixedShare * unconstrained) fill(column_, 0);
  solve(column_);
  return column_;
}

void Covariance::unscaled(std::span<const Index> variables, Span matrix) {
  const std::size_t count = variables.size();
  for (std::size_t a = 0; a < count; ++a) {
    const Index j = variables[a];
    const View scaled = column(j);
    for (std::size_t b = 0; b <= a; ++b) {
      const Index i = variables[b];
      double entry = place_[i] < rank() ? scaled[place_[i]] * scales_[i] * scales_[j] : 0;
      if (b < a && matrix[b * count + b] == 0) entry = 0;
      if (undetermined(i) || undetermined(j)) entry = i == j ? kInfinity : kNaN;
      matrix[a * count + b] = matrix[b * count + a] = entry;
    }
  }
}

double Covariance::variance() const {
  if (const double given = context_.options[option::kResidualVariance]; given > 0) return given;
  if (degrees_of_freedom_ > 0) return variance_;
  throw Error(KEEL_ERROR_UNSUPPORTED,
              "the fit has no more residuals than free parameters, so their variance cannot be "
              "estimated; if it is known, set the option residual_variance");
}

void Covariance::covariance(std::span<const Index> variables, Span matrix) {
  const double factor = variance();
  unscaled(variables, matrix);
  for (double& entry : matrix) entry = std::isfinite(entry) ? factor * entry : entry;
}

void Covariance::standard_errors(std::span<const Index> variables, Span errors) {
  for (std::size_t k = 0; k < variables.size(); ++k) {
    covariance(variables.subspan(k, 1), errors.subspan(k, 1));
    errors[k] = std::sqrt(errors[k]);
  }
}

void Covariance::correlations(std::span<const Index> variables, Span matrix) {
  const std::size_t count = variables.size();
  unscaled(variables, matrix);
  Vector deviations(count);
  for (std::size_t k = 0; k < count; ++k) deviations[k] = std::sqrt(matrix[k * count + k]);
  for (std::size_t a = 0; a < count; ++a) {
    for (std::size_t b = 0; b < count; ++b) {
      double& entry = matrix[a * count + b];
      if (entry != 0 && std::isfinite(entry))
        entry = project(entry / (deviations[a] * deviations[b]), -1, 1);
      if (variables[a] == variables[b]) entry = 1;
    }
  }
}

Index Covariance::undetermined_count() const {
  return static_cast<Index>(std::ranges::count(undetermined_, 1));
}

std::string Covariance::describe_undetermined() const {
  const Index count = undetermined_count();
  if (count == 0) return "The data determine every variable that the constraints leave free.";
  std::string words = "The data cannot determine ";
  for (Index j = 0, named = 0; j < problem_.n && named < kMostNamed; ++j) {
    if (!undetermined(j)) continue;
    ++named;
    words += text(named == 1 ? "" : named == count ? " and " : ", ", problem_.variable_label(j));
  }
  if (count > kMostNamed) words += text(" and ", count - kMostNamed, " more");
  return words + (count == 1 ? ": it can move" : ": they can move") +
         " without changing the residuals or the active constraints, to first order.";
}

}  // namespace keel
