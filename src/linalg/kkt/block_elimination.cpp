#include "linalg/kkt/block_elimination.hpp"

#include <array>

#include "linalg/kernel.hpp"

namespace keel {
namespace {

// It pays from this order on, if blocks of these sizes hold kLeastShare of the variables.
constexpr Index kLeastOrder = 1000;
constexpr Index kSmallestBlock = 2;
constexpr Index kLargestBlock = 6;
constexpr double kLeastShare = 0.7;

// A pivot within this share of its diagonal entry is rounding, and is raised to that. One below
// -kNegative of the entry is negative beyond doubt.
constexpr double kLeastPivot = 1e-14;
constexpr double kNegative = 1e-10;

// rows = L^-1 rows, in place from the last row up.
KEEL_KERNEL void apply_inverse(const double* inverse, std::size_t size, std::size_t width,
                               double* rows) {
  for (std::size_t i = size; i-- > 0;) {
    const double* const factors = inverse + i * size;
    std::size_t k = 0;
    for (; k + kGroup <= width; k += kGroup) {
      Lanes sum{};
      for (std::size_t l = 0; l <= i; ++l) sum += *group_at(rows + l * width + k) * factors[l];
      *group_at(rows + i * width + k) = sum;
    }
    for (; k < width; ++k) {
      double sum = 0;
      for (std::size_t l = 0; l <= i; ++l) sum += rows[l * width + k] * factors[l];
      rows[i * width + k] = sum;
    }
  }
}

}  // namespace

// A column that is the one before plus its own diagonal may join that one's group, unless a later
// column holds only one of the two.
BlockElimination::Groups::Groups(const Pattern& hessian) {
  const Index n = hessian.columns;
  const auto column = [&](Index j) {
    return std::span(hessian.indices)
        .subspan(hessian.starts[j], hessian.starts[j + 1] - hessian.starts[j]);
  };
  std::vector<char> begins(n + 1);
  for (Index j = 0; j < n; ++j) {
    const std::span<const Index> rows = column(j);
    if (j > 0 && std::ranges::equal(column(j - 1), rows.first(rows.size() - 1))) continue;
    begins[j] = begins[rows[0]] = 1;
    for (std::size_t k = 1; k < rows.size(); ++k) {
      if (rows[k] != rows[k - 1] + 1) begins[rows[k]] = begins[rows[k - 1] + 1] = 1;
    }
  }
  std::vector<Index> group_of(n);
  for (Index j = 0; j < n; ++j) {
    if (begins[j] != 0) starts.push_back(j);
    group_of[j] = length(starts) - 1;
  }
  starts.push_back(n);
  if (count() > n - kLeastShare * n / kSmallestBlock) return;  // too few can be in blocks
  for (Index g = 0; g < count(); ++g) {
    const std::span<const Index> rows = column(starts[g]);
    for (Index k = 0; k < length(rows) - 1; k += size(group_of[rows[k]]))
      neighbours.indices.push_back(group_of[rows[k]]);
    neighbours.starts.push_back(neighbours.nonzeros());
  }
  neighbours.rows = neighbours.columns = count();
}

// A group is chosen if its degree is below that of all its neighbours, as minimum degree would do.
std::vector<char> BlockElimination::choose(const Groups& groups, const Pattern& jacobian) {
  const Pattern& graph = groups.neighbours;
  const auto for_each_edge = [&](auto visit) {
    for (Index g = 0; g < graph.columns; ++g) {
      for (Index p = graph.starts[g]; p < graph.starts[g + 1]; ++p) {
        visit(g, graph.indices[p]);
        visit(graph.indices[p], g);
      }
    }
  };
  std::vector<char> chosen(graph.columns);
  for (Index g = 0; g < graph.columns; ++g) {
    const bool in_no_row =
        jacobian.starts[groups.starts[g]] == jacobian.starts[groups.starts[g + 1]];
    chosen[g] = static_cast<char>(in_no_row && groups.size(g) >= kSmallestBlock &&
                                  groups.size(g) <= kLargestBlock);
  }
  std::vector<Index> degrees(graph.columns);
  for_each_edge([&](Index g, Index other) { degrees[g] += groups.size(other); });
  for_each_edge([&](Index g, Index other) {
    if (degrees[g] >= degrees[other]) chosen[g] = 0;
  });
  return chosen;
}

std::unique_ptr<BlockElimination> BlockElimination::find(const Pattern& hessian,
                                                         const Pattern& jacobian) {
  const Index n = hessian.columns;
  if (n < kLeastOrder || hessian.nonzeros() < 2 * n) return nullptr;
  const Groups groups(hessian);
  const std::vector<char> chosen = choose(groups, jacobian);
  double count = 0;
  for (Index g = 0; g < length(chosen); ++g) count += chosen[g] != 0 ? groups.size(g) : 0;
  if (count < kLeastShare * n || count == n) return nullptr;
  return std::unique_ptr<BlockElimination>(new BlockElimination(hessian, jacobian, groups, chosen));
}

BlockElimination::BlockElimination(const Pattern& hessian, const Pattern& jacobian,
                                   const Groups& groups, const std::vector<char>& chosen)
    : hessian_(hessian) {
  std::vector<Index> place(hessian.columns, -1);  // among the kept variables
  rest_jacobian_.rows = jacobian.rows;
  rest_jacobian_.indices = jacobian.indices;
  for (Index g = 0; g < groups.count(); ++g) {
    for (Index j = groups.starts[g]; chosen[g] == 0 && j < groups.starts[g + 1]; ++j) {
      place[j] = rest_jacobian_.columns++;
      kept_.push_back(j);
      rest_jacobian_.starts.push_back(jacobian.starts[j + 1]);
    }
  }
  list_blocks(groups, chosen, place);
  make_rest(place);
  values_.resize(coupling_.nonzeros());
  minus_ones_.assign(coupling_.rows(), -1);
  eliminated_.resize(coupling_.rows());
  room_.resize(coupling_.rows());
  rest_values_.resize(rest_.nonzeros());
  rest_diagonal_.resize(kept_.size());
  rest_rhs_.resize(kept_.size() + jacobian.rows);
  rest_solution_.resize(rest_rhs_.size());
}

void BlockElimination::list_blocks(const Groups& groups, const std::vector<char>& chosen,
                                   std::span<const Index> place) {
  const Pattern& earlier = groups.neighbours;
  std::vector<Index> offsets(earlier.nonzeros());
  for (Index g = 0; g < groups.count(); ++g) {
    for (Index p = earlier.starts[g] + 1; p < earlier.starts[g + 1]; ++p)
      offsets[p] = offsets[p - 1] + groups.size(earlier.indices[p - 1]);
  }
  std::vector<Index> source;
  const Pattern later = transpose(earlier, source);

  coupling_ = RowBlocks(length(kept_));
  std::vector<Index> columns;
  std::size_t squares = 0;
  for (Index g = 0; g < groups.count(); ++g) {
    if (chosen[g] == 0) continue;
    columns.clear();
    for (const Pattern* side : {&earlier, &later}) {
      for (Index p = side->starts[g]; p < side->starts[g + 1]; ++p) {
        const Index other = side->indices[p];
        for (Index j = groups.starts[other]; j < groups.starts[other + 1]; ++j)
          columns.push_back(place[j]);
        if (side == &later)
          later_.push_back({groups.starts[other], groups.size(other), offsets[source[p]]});
      }
    }
    const Index size = groups.size(g);
    blocks_.push_back(
        {groups.starts[g], size, length(columns), later.starts[g + 1] - later.starts[g]});
    coupling_.add_rows(columns, size);
    squares += std::size_t(size) * size;
    flops_ += size * std::pow(size + length(columns), 2);
  }
  inverses_.resize(squares);
}

void BlockElimination::make_rest(std::span<const Index> place) {
  rest_.rows = rest_.columns = length(kept_);
  for (const Index j : kept_) {
    for (Index p = hessian_.starts[j]; p < hessian_.starts[j + 1]; ++p) {
      if (place[hessian_.indices[p]] < 0) continue;
      rest_.indices.push_back(place[hessian_.indices[p]]);
      moves_.emplace_back(p, 0);
    }
    rest_.starts.push_back(rest_.nonzeros());
  }
  const Pattern own = rest_;
  product_.emplace(coupling_, coupling_.columns(), rest_);
  for (Index j = 0; j < own.columns; ++j) {
    for (Index p = own.starts[j], q = rest_.starts[j]; p < own.starts[j + 1]; ++p) {
      while (rest_.indices[q] != own.indices[p]) ++q;
      moves_[p].second = q;
    }
  }
}

Inertia BlockElimination::eliminate(const KktMatrix& matrix) {
  if (!matrix.hessian.low_rank.signs.empty()) return Inertia::kFailed;
  const View values = matrix.hessian.values;
  double* inverse = inverses_.data();
  double* rows = values_.data();
  const Later* later = later_.data();
  if (values.empty()) fill(values_, 0);
  for (const Block& block : blocks_) {
    if (const Inertia inertia = invert(block, matrix, inverse); inertia != Inertia::kCorrect)
      return inertia;
    if (!values.empty()) {
      gather(block, later, values, rows);
      apply_inverse(inverse, block.size, block.width, rows);
    }
    inverse += std::ptrdiff_t{block.size} * block.size;
    rows += std::ptrdiff_t{block.size} * block.width;
    later += block.later_count;
  }
  for (std::size_t k = 0; k < kept_.size(); ++k)
    rest_diagonal_[k] = matrix.primal_diagonal.empty() ? 0 : matrix.primal_diagonal[kept_[k]];
  if (values.empty()) return Inertia::kCorrect;
  product_->form(rest_, values_, minus_ones_, rest_values_);
  for (const auto& [from, to] : moves_) rest_values_[to] += values[from];
  return Inertia::kCorrect;
}

// An infinite diagonal entry gives L^-1 a row and a column of zeros, which removes the variable.
Inertia BlockElimination::invert(const Block& block, const KktMatrix& matrix,
                                 double* inverse) const {
  const View values = matrix.hessian.values;
  const Index size = block.size;
  for (Index i = 0; i < size; ++i) {
    const Index j = block.first + i;
    const auto entry = [&](Index k) {
      return values.empty() ? 0 : values[hessian_.starts[j + 1] - 1 - i + k];
    };
    const double diagonal = entry(i) + matrix.hessian.shift +
                            (matrix.primal_diagonal.empty() ? 0 : matrix.primal_diagonal[j]);
    std::array<double, kLargestBlock> row{};  // of L
    double pivot = diagonal;
    for (Index k = 0; k < i; ++k) {
      for (Index l = 0; l <= k; ++l) row[k] += inverse[k * size + l] * entry(l);
      pivot -= row[k] * row[k];
    }
    if (pivot < -kNegative * std::abs(diagonal)) return Inertia::kNonconvex;
    if (!(pivot > -kLeastPivot * diagonal)) return Inertia::kFailed;
    const double own = 1 / std::sqrt(std::max(pivot, kLeastPivot * diagonal));
    inverse[i * size + i] = own;
    for (Index l = 0; l < i; ++l) {
      double sum = 0;
      for (Index k = l; k < i; ++k) sum += row[k] * inverse[k * size + l];
      inverse[i * size + l] = -own * sum;
    }
  }
  return Inertia::kCorrect;
}

// The block's rows of C.
void BlockElimination::gather(const Block& block, const Later* later, View values,
                              double* rows) const {
  const Index* const starts = hessian_.starts.data();
  const Index above = starts[block.first + 1] - starts[block.first] - 1;
  for (Index i = 0; i < block.size; ++i) {
    double* next = std::copy_n(&values[starts[block.first + i]], above,
                               rows + std::ptrdiff_t{i} * block.width);
    for (const Later& other : std::span(later, block.later_count)) {
      for (Index j = other.first; j < other.first + other.size; ++j)
        *next++ = values[starts[j] + other.offset + i];
    }
  }
}

KktMatrix BlockElimination::rest(const KktMatrix& matrix) const {
  const View values = matrix.hessian.values.empty() ? View() : View(rest_values_);
  return {
      {values, matrix.hessian.shift, {}}, matrix.jacobian, rest_diagonal_, matrix.dual_diagonal};
}

void BlockElimination::forward(View rhs) {
  const double* inverse = inverses_.data();
  double* out = eliminated_.data();
  for (const Block& block : blocks_) {
    for (Index i = 0; i < block.size; ++i, inverse += block.size) {
      double sum = 0;
      for (Index l = 0; l <= i; ++l) sum += inverse[l] == 0 ? 0 : inverse[l] * rhs[block.first + l];
      *out++ = sum;
    }
  }
  const Span own = Span(rest_rhs_).first(kept_.size());
  multiply_transposed(coupling_, values_, eliminated_, own);
  for (std::size_t k = 0; k < kept_.size(); ++k) own[k] = rhs[kept_[k]] - own[k];
  copy(rhs.subspan(hessian_.columns), Span(rest_rhs_).subspan(kept_.size()));
}

void BlockElimination::back(Span solution) {
  for (std::size_t k = 0; k < kept_.size(); ++k) solution[kept_[k]] = rest_solution_[k];
  copy(View(rest_solution_).subspan(kept_.size()), solution.subspan(hessian_.columns));
  multiply(coupling_, values_, rest_solution_, room_);
  combine(eliminated_, -1, room_, room_);
  const double* inverse = inverses_.data();
  const double* in = room_.data();
  for (const Block& block : blocks_) {
    fill(solution.subspan(block.first, block.size), 0);
    for (Index i = 0; i < block.size; ++i, inverse += block.size, ++in) {
      for (Index l = 0; l <= i; ++l) solution[block.first + l] += inverse[l] * *in;
    }
  }
}

}  // namespace keel
