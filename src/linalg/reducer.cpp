#include "linalg/reducer.hpp"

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

void Reducer::reduce(Span values, int operation) const {
  if (!distributed()) return;
  ++count_;
  if (reduce_(values.data(), length(values), operation, user_) != KEEL_OK) {
    throw std::runtime_error("the reduction callback failed");
  }
}

}  // namespace keel
