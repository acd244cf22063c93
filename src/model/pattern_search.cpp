#include "model/pattern_search.hpp"

#include <numeric>

#include "core/common_options.hpp"
#include "linalg/noise.hpp"
#include "model/differences/dependence.hpp"
#include "model/user_model.hpp"

namespace keel {
namespace {

// Moves, as shares of each variable's size. The later ones are for a model that is undefined.
constexpr double kReaches[] = {1e-2, 1e-4, 1e-7};
constexpr double kLargestSize = 100;  // as for differences

// hessian=auto takes differences if they cost at most kCheapColours gradients. With fewer than
// kLeastVariables, L-BFGS keeps enough pairs to need far fewer gradients in all. The search for the
// pattern is given up if a round of it costs kSearchFactor times as many.
constexpr Index kLeastVariables = 100;
constexpr Index kCheapColours = 10;
constexpr Index kSearchFactor = 4;

// A differenced derivative has changed if it did so by this share of its function's largest.
constexpr double kDifferenceThreshold = 1e-7;

// With noisier first derivatives, hessian=auto stays with L-BFGS.
constexpr double kMostDerivativeNoise = 1e-10;

constexpr double kMostDenseEntries = 5e7;

struct Entries {
  std::vector<Index> rows;
  std::vector<Index> columns;

  void add(Index row, Index column) {
    rows.push_back(row);
    columns.push_back(column);
  }
  void add_all(const Pattern& pattern) {
    for (Index j = 0; j < pattern.columns; ++j) {
      for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) add(pattern.indices[p], j);
    }
  }
  void add_all_pairs(std::span<const Index> variables) {
    for (const Index i : variables) {
      for (const Index j : variables) {
        if (i <= j) add(i, j);
      }
    }
  }
};

// Where each of the user's values goes in `part`, or -1.
std::vector<Index> slots_in_part(const UserPattern& whole, const Pattern& part) {
  std::vector<Index> places(whole.pattern.nonzeros(), -1);
  for (Index j = 0; j < part.columns; ++j) {
    Index p = whole.pattern.starts[j];
    for (Index q = part.starts[j]; q < part.starts[j + 1]; ++q) {
      while (whole.pattern.indices[p] < part.indices[q]) ++p;
      places[p] = q;
    }
  }
  std::vector<Index> slots(whole.count());
  for (Index k = 0; k < whole.count(); ++k) slots[k] = places[whole.slot(k)];
  return slots;
}

class Search {
 public:
  Search(const Problem& problem, Context& context)
      : problem_(problem),
        found_(problem.found),
        context_(context),
        gate_(problem, context),
        x_(problem.n),
        moves_(problem.n) {}

  // Each moves towards its farther bound.
  void place(View x, double reach, bool exactly) {
    const Bounds& bounds = problem_.bounds;
    for (Index j = 0; j < problem_.n; ++j) {
      const double inside = project(x[j], bounds.lower[j], bounds.upper[j]);
      const double above = bounds.upper[j] - inside;
      const double below = inside - bounds.lower[j];
      const auto move = [&](double size, int stream) {
        const double length =
            std::min(reach * std::min(size, kLargestSize), std::max(above, below) / 2);
        return length * std::abs(noise(j, stream)) * (above >= below ? 1 : -1);
      };
      x_[j] = inside + (exactly ? 0 : move(inside == 0 ? 1 : std::abs(inside), 1));
      moves_[j] = move(std::max(1.0, std::abs(inside)), 2);
    }
  }

  // These return false if the model is undefined at a probe.
  bool find_jacobian();
  bool find_hessian();

  void assume_any_hessian();

 private:
  bool keep_nonzeros(const UserPattern& given, const VectorFunction& values, Entries& entries);
  bool probe_first_derivatives(Entries& entries, bool& affordable);
  void store(Entries entries, Index rows, const UserPattern* given,
             std::optional<UserPattern>& known);

  const Problem& problem_;
  FoundPatterns& found_;
  Context& context_;
  CallbackGate gate_;
  Vector x_;
  Vector moves_;
};

// Adds the entries of a given pattern that are not zero at x, or at x with all moves made.
bool Search::keep_nonzeros(const UserPattern& given, const VectorFunction& values,
                           Entries& entries) {
  Vector moved = x_;
  axpy(1, moves_, moved);
  Vector out(given.count());
  std::vector<char> seen(given.pattern.nonzeros());
  for (const Vector* point : {&x_, &moved}) {
    if (!values(*point, out)) return false;
    for (Index k = 0; k < given.count(); ++k) {
      if (out[k] != 0) seen[given.slot(k)] = 1;
    }
  }
  for (Index j = 0; j < problem_.n; ++j) {
    for (Index p = given.pattern.starts[j]; p < given.pattern.starts[j + 1]; ++p) {
      if (seen[p] != 0) entries.add(given.pattern.indices[p], j);
    }
  }
  return true;
}

// `given` is the pattern of the callback that gives the values, if there is one.
void Search::store(Entries entries, Index rows, const UserPattern* given,
                   std::optional<UserPattern>& known) {
  UserPattern user;
  if (&known == &found_.hessian) {
    user.mentioned = known ? known->mentioned : std::vector<bool>(problem_.n);
    for (Index k = 0; k < length(entries.rows); ++k)
      user.mentioned[entries.rows[k]] = user.mentioned[entries.columns[k]] = true;
    if (problem_.hessian_pattern) user.mentioned = problem_.hessian_pattern->mentioned;
    for (Index j = 0; j < problem_.n; ++j) entries.add(j, j);
  }
  if (known) entries.add_all(known->pattern);
  user.pattern =
      Pattern::from_triplets(rows, problem_.n, entries.rows, entries.columns, user.slots);
  user.slots = given != nullptr ? slots_in_part(*given, user.pattern) : std::vector<Index>();
  user.in_order = given == nullptr;
  known = std::move(user);
}

bool Search::find_jacobian() {
  const bool given = static_cast<bool>(problem_.jacobian);
  const auto& callback = given ? problem_.jacobian : problem_.constraints;
  const VectorFunction function = [&](View x, Span out) {
    ++(given ? context_.statistics.jacobian_evals : context_.statistics.constraint_evals);
    gate_.move_to(x);
    return gate_.run(
        "model", [&] { return callback.function(gate_.x(), out.data(), callback.user); },
        [&] { return given || all_finite(out); });
  };
  Entries entries;
  if (given) {
    if (!keep_nonzeros(*problem_.jacobian_pattern, function, entries)) return false;
  } else {
    Vector c(problem_.m);
    if (!function(x_, c)) return false;
    const std::optional<FoundDependence> found = probe_dependence({function, x_, c, moves_});
    if (!found) return false;
    entries.add_all(found->pattern);
  }
  store(std::move(entries), problem_.m, given ? &*problem_.jacobian_pattern : nullptr,
        found_.jacobian);
  return true;
}

// Entry (i, j) is there if a derivative by x_i changes with x_j. Each entry of g and of J is
// watched by itself, so that none is lost beside a larger one. The noise of those that are given is
// measured too, since the step of the differences depends on it.
bool Search::probe_first_derivatives(Entries& entries, bool& affordable) {
  const Index n = problem_.n;
  UserModel model(problem_, {.jacobian_matrix = true}, problem_.m > 0, context_);
  const Pattern& jacobian = model.jacobian_pattern();
  bool defined = true;
  const VectorFunction derivatives = [&](View x, Span out) {
    return defined = model.gradient(x, out.first(n)) && model.jacobian(x, out.subspan(n));
  };
  Vector value(static_cast<std::size_t>(n) + jacobian.nonzeros());
  if (!derivatives(x_, value)) return false;
  std::vector<Index> variables(n);  // of each output
  std::iota(variables.begin(), variables.end(), 0);
  for (Index j = 0; j < n; ++j) variables.resize(n + jacobian.starts[j + 1], j);

  const bool must = found_.request.hessian == PatternRequest::Hessian::kDifferences;
  const Index most = must ? n + 1 : kSearchFactor * kCheapColours;
  const auto changes_widely = [&](Index j) {
    Vector point = x_;
    Vector moved(value.size());
    point[j] += moves_[j];
    std::vector<char> felt(n);
    if (!derivatives(point, moved)) return false;
    for (Index k = 0; k < length(value); ++k) felt[variables[k]] |= moved[k] != value[k] ? 1 : 0;
    return std::ranges::count(felt, 1) > most / 2;
  };
  if (problem_.hessian_pattern) {
    entries.add_all(problem_.hessian_pattern->pattern);
  } else if (!must && !problem_.differenced() && changes_widely(n / 3) &&
             changes_widely(2 * n / 3)) {
    affordable = false;
    return true;
  } else {
    Vector thresholds(problem_.differenced() ? value.size() : 0);
    if (!thresholds.empty()) {
      Vector largest(problem_.m);
      for (Index p = 0; p < jacobian.nonzeros(); ++p)
        largest[jacobian.indices[p]] =
            std::max(largest[jacobian.indices[p]], std::abs(value[n + p]));
      if (!problem_.gradient)
        fill(Span(thresholds).first(n), kDifferenceThreshold * norm_inf(View(value).first(n)));
      for (Index p = 0; p < jacobian.nonzeros() && !problem_.jacobian; ++p)
        thresholds[n + p] = kDifferenceThreshold * largest[jacobian.indices[p]];
    }
    const std::optional<FoundDependence> found =
        probe_dependence({derivatives, x_, value, moves_, thresholds, most, kCheapColours});
    affordable = found.has_value();
    if (!found) return defined;
    const Pattern& pattern = found->pattern;
    for (Index j = 0; j < n; ++j) {
      for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
        const Index i = variables[pattern.indices[p]];
        entries.add(std::min(i, j), std::max(i, j));
      }
    }
    // By symmetry, the other outputs show all that the wide ones depend on, but for each other.
    std::vector<Index> wide = found->set_aside;
    for (Index& output : wide) output = variables[output];
    entries.add_all_pairs(wide);
  }
  if (problem_.differenced()) return true;
  NoiseGauge gauge(n, length(value));
  gauge.reset(context_.options[option::kFunctionPrecision]);
  gauge.measure(derivatives, x_, value, problem_.bounds, false);
  found_.derivative_noise = gauge.noisy() ? gauge.share() : 0;
  return true;
}

bool Search::find_hessian() {
  using enum PatternRequest::Hessian;
  Entries entries;
  if (found_.request.hessian == kNonzeros) {
    Vector y(problem_.m);
    for (Index i = 0; i < problem_.m; ++i) y[i] = noise(i);
    const VectorFunction function = [&](View x, Span out) {
      ++context_.statistics.hessian_evals;
      gate_.move_to(x);
      const auto& callback = problem_.hessian;
      return gate_.run(
          "Hessian",
          [&] { return callback.function(gate_.x(), 1, y.data(), out.data(), callback.user); },
          [] { return true; });
    };
    if (!keep_nonzeros(*problem_.hessian_pattern, function, entries)) return false;
    store(std::move(entries), problem_.n, &*problem_.hessian_pattern, found_.hessian);
    return true;
  }
  bool affordable = true;
  if (!probe_first_derivatives(entries, affordable)) return false;
  found_.doubt_hessian = affordable && !problem_.hessian_pattern;
  if (affordable) store(std::move(entries), problem_.n, nullptr, found_.hessian);
  if (found_.request.hessian == kDifferences || !found_.hessian) return true;
  const bool quiet = found_.derivative_noise <= kMostDerivativeNoise;
  if (!affordable || !quiet || !colour_symmetric(found_.hessian->pattern, kCheapColours)) {
    found_.hessian.reset();
  }
  return true;
}

void Search::assume_any_hessian() {
  Entries entries;
  std::vector<Index> all(problem_.hessian_pattern ? 0 : problem_.n);
  std::iota(all.begin(), all.end(), 0);
  entries.add_all_pairs(all);
  if (problem_.hessian_pattern) entries.add_all(problem_.hessian_pattern->pattern);
  store(std::move(entries), problem_.n, nullptr, found_.hessian);
}

}  // namespace

PatternRequest pattern_request(const Problem& problem, bool stores_jacobian,
                               const Options& options) {
  using enum PatternRequest::Hessian;
  const bool asked = options.flag(option::kFindPatterns);
  const auto hessian = options.choice<option::Hessian>(option::kHessian);
  if (!stores_jacobian) return {};
  PatternRequest request{asked && problem.m > 0, kNone};
  if (hessian == option::Hessian::kDifferences) {
    request.hessian = kDifferences;
  } else if (hessian != option::Hessian::kLbfgs && problem.hessian) {
    request.hessian = asked ? kNonzeros : kNone;
  } else if (hessian == option::Hessian::kAuto && !problem.hessian_product) {
    const bool worth_a_look = asked || (!problem.differenced() && problem.n >= kLeastVariables);
    request.hessian = problem.hessian_pattern ? kDifferences : worth_a_look ? kIfCheap : kNone;
  }
  return request;
}

FoundPatterns search_patterns(Problem problem, FoundPatterns known, View x, bool exactly,
                              Context& context) {
  FoundPatterns& found = problem.found = std::move(known);
  Search search(problem, context);
  bool needs_jacobian = found.request.jacobian;
  bool needs_hessian =
      found.request.hessian != PatternRequest::Hessian::kNone && (!exactly || found.hessian);
  for (const double reach : kReaches) {
    search.place(x, reach, exactly);
    needs_jacobian = needs_jacobian && !search.find_jacobian();
    if (!needs_jacobian) needs_hessian = needs_hessian && !search.find_hessian();
  }
  if (found.hessian || found.request.hessian != PatternRequest::Hessian::kDifferences)
    return std::move(found);

  // Nothing is known, so any entry may be there.
  if (0.5 * problem.n * problem.n > kMostDenseEntries && !problem.hessian_pattern) {
    throw Error(KEEL_ERROR_UNSUPPORTED,
                "the Hessian's pattern could not be found by probing, and a dense one would be too "
                "large; give it to keel_set_hessian_pattern, or use hessian=lbfgs");
  }
  search.assume_any_hessian();
  return std::move(found);
}

}  // namespace keel
