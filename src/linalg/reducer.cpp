#include "linalg/reducer.hpp"

#include <array>
#include <stdexcept>

namespace keel {

Reducer::Reducer(int rank, keel_reduce_fn reduce, void* user)
    : rank_(rank), reduce_(reduce), user_(user) {}

double Reducer::sum(double value) const {
  sum(Span(&value, 1));
  return value;
}

double Reducer::max(double value) const {
  max(Span(&value, 1));
  return value;
}

// A batch of ranks at a time, so that nothing is allocated.
std::int64_t Reducer::offset(Index count) const {
  constexpr int kBatch = 1024;
  const auto ranks = static_cast<int>(max(rank_)) + 1;
  double before = 0;
  for (int first = 0; first < ranks; first += kBatch) {
    std::array<double, kBatch> counts{};
    const Span batch = Span(counts).first(std::min(kBatch, ranks - first));
    if (first <= rank_ && rank_ < first + kBatch) batch[rank_ - first] = count;
    sum(batch);
    for (int k = 0; k < length(batch) && first + k < rank_; ++k) before += batch[k];
  }
  return static_cast<std::int64_t>(before);
}

void Reducer::reduce(Span values, int operation) const {
  if (!distributed()) return;
  ++count_;
  if (reduce_(values.data(), length(values), operation, user_) != KEEL_OK) {
    throw std::runtime_error("the reduction callback failed");
  }
}

}  // namespace keel
