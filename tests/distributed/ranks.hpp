// The ranks that the distributed tests run on: threads here, and MPI processes in tests/mpi.
#pragma once

#include <functional>

#include "keel/keel.h"
#include "linalg/vector.hpp"

namespace keel::test {

class Rank {
 public:
  Rank(int index, int count) : index(index), count(count) {}
  virtual ~Rank() = default;

  virtual void connect(keel_solver* solver) = 0;
  virtual void sum(Span values) = 0;

  const int index;
  const int count;
};

void on_ranks(const std::function<void(Rank&)>& body);

}  // namespace keel::test
