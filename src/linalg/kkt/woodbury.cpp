#include "linalg/kkt/woodbury.hpp"

namespace keel {
namespace {

constexpr std::size_t kUsualRank = 24;  // room taken at once, as L-BFGS gathers its pairs

}  // namespace

void Woodbury::set_term(const ScaledKkt& matrix, const LowRank& term) {
  rank_ = 0;
  if (term.signs.empty()) return;
  order_ = matrix.order();
  const std::size_t room = std::max(term.signs.size(), kUsualRank);
  vectors_.reserve(2 * room * order_);
  small_.reserve((room + 2) * room);
  row_order_.reserve(room);
  rank_ = term.signs.size();
  copy(term.signs, signs());
  const std::size_t n = matrix.order() - matrix.constraints();
  for (std::size_t k = 0; k < rank_; ++k) {
    matrix.scale_in(term.columns.subspan(k * n, n), column(k));
  }
}

// Gaussian elimination with partial pivoting.
void Woodbury::factor_capacitance() {
  for (std::size_t i = 0; i < rank_; ++i) {
    for (std::size_t j = 0; j <= i; ++j) row(i)[j] = row(j)[i] = dot(column(i), solved(j));
    row(i)[i] += signs()[i];
    row_order_[i] = i;
  }
  for (std::size_t k = 0; k < rank_; ++k) {
    std::size_t best = k;
    for (std::size_t i = k + 1; i < rank_; ++i) {
      if (std::abs(row(i)[k]) > std::abs(row(best)[k])) best = i;
    }
    if (best != k) std::ranges::swap_ranges(row(k), row(best));
    std::swap(row_order_[k], row_order_[best]);
    if (row(k)[k] == 0) row(k)[k] = kEpsilon;
    for (std::size_t i = k + 1; i < rank_; ++i) {
      row(i)[k] /= row(k)[k];
      axpy(-row(i)[k], row(k).subspan(k + 1), row(i).subspan(k + 1));
    }
  }
}

void Woodbury::add_product(View v, Span out) {
  for (std::size_t k = 0; k < rank_; ++k) axpy(signs()[k] * dot(column(k), v), column(k), out);
}

void Woodbury::correct(Span v) {
  const Span w = weights();
  for (std::size_t k = 0; k < rank_; ++k) {
    w[k] = dot(column(row_order_[k]), v) - dot(row(k).first(k), w.first(k));
  }
  for (std::size_t k = rank_; k-- > 0;) {
    w[k] = (w[k] - dot(row(k).subspan(k + 1), w.subspan(k + 1))) / row(k)[k];
    axpy(-w[k], solved(k), v);
  }
}

}  // namespace keel
