#include "expression/assembly/hessian.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "expression/terms/usage.hpp"

namespace keel::expression {
namespace {

constexpr std::int64_t kMostEntries = 1'000'000'000;  // of keel_set_hessian_csc
constexpr Index kColumnsForAThread = 128;

void require_size(std::int64_t entries) {
  if (entries <= kMostEntries) return;
  throw TooLarge("the Hessian has more than 1,000,000,000 entries; use hessian=lbfgs");
}

// True if the objective's Hessian is constant, and some of it comes through intermediates.
bool has_quadratic_objective_in_intermediates(const TermModel& model, const TermStore& store) {
  const std::vector<bool> linear = find_linear_intermediates(model);
  std::vector<bool> is_part(model.function_count());  // a summand of the objective, or of a part
  is_part.back() = true;
  bool found = false;
  for (Index function = model.function_count() - 1; function >= 0; --function) {
    if (!is_part[function]) continue;
    for (const Summand& summand : model.summands(function)) {
      if (summand.is_term() && !store.term(summand).kernel().has_constant_hessian) return false;
      for (const Index variable : model.inputs(summand)) {
        if (variable < model.n) continue;
        if (summand.is_term() && !linear[variable - model.n]) return false;
        is_part[variable - model.n] = true;
        found = found || summand.is_term();
      }
    }
  }
  return found;
}

}  // namespace

// Finds the pattern of W, a column at a time in the order of elimination.
class Hessian::Planner {
 public:
  Planner(const TermModel& model, Hessian& hessian)
      : model_(model),
        hessian_(hessian),
        column_(model.variable_count(), hessian.rows_),
        last_pieces_(model.variable_count(), kNone) {}

  void plan(Pattern& pattern) {
    sort_pieces_by_column();
    const Index n = model_.n;
    if (hessian_.count_ > 0) {
      hessian_.columns_.resize(model_.variable_count());
      first_owed_.assign(model_.variable_count(), kNone);
    }
    std::vector<SparseMap::Entry>& inner = hessian_.to_intermediate_columns_.entries;
    for (Index c = model_.variable_count() - 1; c >= n; --c) {
      hessian_.to_intermediate_columns_.allow_split(inner.size());
      const Range pieces = plan_column(c, piece_starts_[c], 0);
      inner.insert(inner.end(), pieces_.begin() + pieces.begin, pieces_.begin() + pieces.end);
      eliminate(c - n);
    }

    const Index offset = to_index(hessian_.rows_.size());
    hessian_.intermediate_values_.resize(offset);
    pattern.rows = pattern.columns = n;
    pattern.starts.assign(n + 1, 0);
    Index kept = 0;
    for (Index c = 0; c < n; ++c) {
      hessian_.to_result_.allow_split(kept);
      kept = plan_column(c, kept, offset).end;
      pattern.starts[c + 1] = column_.range().end - offset;
      require_size(pattern.starts[c + 1]);
    }
    pieces_.resize(kept);
    if (2 * pieces_.size() < pieces_.capacity()) pieces_.shrink_to_fit();
    hessian_.to_result_.entries = std::move(pieces_);
    pattern.indices.assign(hessian_.rows_.begin() + offset, hessian_.rows_.end());
    hessian_.result_size_ = to_index(pattern.indices.size());
    if (hessian_.count_ == 0) hessian_.rows_ = std::vector<Index>();
  }

 private:
  struct Owed {
    Update update;
    Index next;
  };

  // Calls add(row, column, address, coefficient) for each piece that a term adds to W. A constant
  // piece multiplies its function's multiplier. The others come weighted from the term's kernel,
  // once for all the functions that share the term.
  template <class Add>
  void for_each_piece(const Add& add) const {
    const TermStore& store = hessian_.store_;
    std::vector<std::vector<bool>> seen(model_.groups.size());
    for (Index function = 0; function < model_.function_count(); ++function) {
      for (const Summand& summand : model_.summands(function)) {
        if (!summand.is_term()) continue;
        const TermStore::Term term = store.term(summand);
        const bool constant = term.kernel().has_constant_hessian;
        if (!constant) {
          std::vector<bool>& in_group = seen[summand.group];
          if (in_group.empty()) in_group.resize(model_.groups[summand.group].count);
          if (in_group[summand.index]) continue;
          in_group[summand.index] = true;
        }
        for (const Output& output : term.kernel().hessian) {
          const Index i = term.input(output.by);
          const Index j = term.input(output.and_by);
          const Index address = term.address(output);
          add(std::min(i, j), std::max(i, j),
              constant ? store.multiplier_address(function) : address,
              constant ? summand.coefficient * output.factor * store.data()[address]
                       : output.factor);
        }
      }
    }
  }

  // Until its column is planned, a piece's `to` is its row.
  void sort_pieces_by_column() {
    std::vector<Index> next(std::size_t{1} + model_.variable_count());
    std::size_t count = 0;
    for_each_piece([&](Index /*row*/, Index column, Index /*address*/, double /*coefficient*/) {
      ++next[column + 1];
      to_index(++count);
    });
    std::partial_sum(next.begin(), next.end(), next.begin());
    piece_starts_ = next;
    pieces_.resize(count);
    for_each_piece([&](Index row, Index column, Index address, double coefficient) {
      pieces_[next[column]++] = {row, address, coefficient};
    });
  }

  // Finds the rows of column c, and moves its pieces up to `kept`, merging those that differ only
  // in their coefficients. Places in the result count from `offset`.
  Range plan_column(Index c, Index kept, Index offset) {
    const Index begin = kept;
    column_.start();
    for (Index p = piece_starts_[c]; p < piece_starts_[c + 1]; ++p) {
      const SparseMap::Entry piece = pieces_[p];
      const std::size_t known_rows = hessian_.rows_.size();
      column_.insert(piece.to);
      Index& last = last_pieces_[piece.to];
      if (hessian_.rows_.size() == known_rows && pieces_[last].from == piece.from) {
        pieces_[last].coefficient += piece.coefficient;
      } else {
        last = kept++;
        pieces_[last] = piece;
      }
    }
    if (hessian_.count_ > 0) collect_updates(c);
    column_.sort();
    for (Index p = begin; p < kept; ++p) pieces_[p].to = column_.place(pieces_[p].to) - offset;
    if (hessian_.count_ > 0) hessian_.columns_[c].entries = column_.range();
    return {begin, kept};
  }

  void collect_updates(Index c) {
    const Partials& partials = hessian_.partials_;
    const Index begin = to_index(hessian_.updates_.size());
    for (Index link = first_owed_[c]; link != kNone; link = owed_[link].next) {
      const Update& update = hessian_.updates_.emplace_back(owed_[link].update);
      const Index k = update.intermediate;
      for (Index p = partials.row(k).begin; p < update.partials_end; ++p) {
        column_.insert(partials.variables[p]);
      }
      for (Index p = hessian_.columns_[model_.n + k].entries.begin; p < update.column_end; ++p) {
        column_.insert(hessian_.rows_[p]);
      }
    }
    hessian_.columns_[c].updates = {begin, to_index(hessian_.updates_.size())};
  }

  // Walks through p and w together, and notes an update for each column that either has.
  void eliminate(Index k) {
    const std::vector<Index>& variables = hessian_.partials_.variables;
    const std::vector<Index>& rows = hessian_.rows_;
    const Index self = model_.n + k;
    Column& column = hessian_.columns_[self];
    const Range p = hessian_.partials_.row(k);
    Range w = column.entries;
    if (w.size() == 0) return;
    if (rows[w.end - 1] == self) {
      column.diagonal = --w.end;
      require_size(std::int64_t{p.size()} * (p.size() + 1) / 2);
    }
    require_size(std::int64_t{p.size()} * w.size() / 2);

    for (Index i = p.begin, j = w.begin; i < p.end || j < w.end;) {
      const Index c = std::min(i < p.end ? variables[i] : self, j < w.end ? rows[j] : self);
      const Index partial = i < p.end && variables[i] == c ? i++ : kNone;
      const Index mixed = j < w.end && rows[j] == c ? j++ : kNone;
      const bool adds_p = mixed != kNone || column.diagonal != kNone;
      const Update update = {k, partial, mixed, adds_p ? i : p.begin,
                             partial != kNone ? j : w.begin};
      if (update.partials_end == p.begin && update.column_end == w.begin) continue;
      owed_.push_back({update, std::exchange(first_owed_[c], to_index(owed_.size()))});
    }
  }

  const TermModel& model_;
  Hessian& hessian_;
  IndexSet column_;
  std::vector<SparseMap::Entry> pieces_;
  std::vector<Index> piece_starts_;  // by column
  std::vector<Index> last_pieces_;   // of each row of the present column
  std::vector<Owed> owed_;           // a linked list of updates for each column
  std::vector<Index> first_owed_;
};

Hessian::Hessian(const TermModel& model, TermStore& store, const Partials& partials,
                 Workers& workers, Pattern& pattern)
    : store_(store),
      partials_(partials),
      workers_(workers),
      n_(model.n),
      m_(model.m),
      count_(model.intermediates.size()) {
  weights_.entries.reserve(model.rows.summands.size() + model.intermediates.summands.size());
  for (Index function = 0; function < model.function_count(); ++function) {
    for (const Summand& summand : model.summands(function)) {
      if (!summand.is_term()) continue;
      const TermStore::Term term = store.term(summand);
      if (term.kernel().has_constant_hessian) continue;
      weights_.entries.push_back(
          {term.weight_address(), store.multiplier_address(function), summand.coefficient});
    }
  }
  weights_.entries.shrink_to_fit();
  Planner(model, *this).plan(pattern);
  if (count_ == 0) return;
  sums_.assign(workers.threads(), std::vector<double>(model.variable_count()));
  if (has_quadratic_objective_in_intermediates(model, store))
    objective_hessian_.resize(result_size_);
}

// The multiplier of an intermediate is the derivative of the Lagrangian by it. Here and below, a
// zero factor hides an undefined one: a row with no multiplier, or a branch that is not taken, adds
// nothing to the Hessian.
void Hessian::spread_multipliers() {
  double* const multipliers = store_.data() + store_.multiplier_address(0);
  std::fill_n(multipliers, count_, 0.0);
  for (Index function = count_ + m_; function >= 0; --function) {
    const double multiplier = multipliers[function];
    if (multiplier == 0) continue;
    const Range row = partials_.row(function);
    for (Index p = row.end - 1; p >= row.begin && partials_.variables[p] >= n_; --p) {
      multipliers[partials_.variables[p] - n_] += multiplier * partials_.values[p];
    }
  }
}

// `values` holds the column's own entries.
void Hessian::update_column(const Column& column, double* values, std::vector<double>& sums) const {
  if (column.updates.size() == 0) return;
  const std::vector<double>& w = intermediate_values_;
  for (Index u = column.updates.begin; u < column.updates.end; ++u) {
    const Update& update = updates_[u];
    const Column& eliminated = columns_[n_ + update.intermediate];
    const double partial = update.partial != kNone ? partials_.values[update.partial] : 0;
    double scale = update.mixed != kNone ? w[update.mixed] : 0;
    if (update.partial != kNone && eliminated.diagonal != kNone) {
      scale += guarded_product(w[eliminated.diagonal], partial);
    }
    if (scale != 0) {
      for (Index p = partials_.row(update.intermediate).begin; p < update.partials_end; ++p) {
        sums[partials_.variables[p]] += scale * partials_.values[p];
      }
    }
    for (Index p = eliminated.entries.begin; p < update.column_end; ++p) {
      sums[rows_[p]] += guarded_product(w[p], partial);
    }
  }
  for (Index p = column.entries.begin; p < column.entries.end; ++p) {
    *values++ += std::exchange(sums[rows_[p]], 0);
  }
}

void Hessian::evaluate(double objective_weight, const double* y, double* values) {
  if (objective_hessian_.empty()) return assemble(objective_weight, y, values);
  if (!std::exchange(knows_objective_hessian_, true))
    assemble(1, nullptr, objective_hessian_.data());
  assemble(0, y, values);
  for (Index p = 0; p < result_size_; ++p) {
    values[p] += guarded_product(objective_weight, objective_hessian_[p]);
  }
}

// A null `y` stands for zeros.
void Hessian::assemble(double objective_weight, const double* y, double* values) {
  double* const numbers = store_.data();
  double* const multipliers = numbers + store_.multiplier_address(count_);
  if (y != nullptr) {
    std::copy_n(y, m_, multipliers);
  } else {
    std::fill_n(multipliers, m_, 0.0);
  }
  multipliers[m_] = objective_weight;
  if (count_ > 0) spread_multipliers();
  store_.clear_weights();
  weights_.add_product(numbers, numbers, workers_);
  store_.compute_hessians();

  std::fill_n(values, result_size_, 0.0);
  to_result_.add_product(numbers, values, workers_);
  if (updates_.empty()) return;

  std::ranges::fill(intermediate_values_, 0.0);
  to_intermediate_columns_.add_product(numbers, intermediate_values_.data(), workers_);
  for (Index c = n_ + count_ - 1; c >= n_; --c) {
    update_column(columns_[c], intermediate_values_.data() + columns_[c].entries.begin, sums_[0]);
  }
  const auto offset = static_cast<Index>(intermediate_values_.size());
  workers_.share({0, n_}, kColumnsForAThread, [&](Range part, int worker) {
    for (Index c = part.begin; c < part.end; ++c) {
      update_column(columns_[c], values + (columns_[c].entries.begin - offset), sums_[worker]);
    }
  });
}

}  // namespace keel::expression
