// The processes of MPI_COMM_WORLD as the ranks of the tests in tests/distributed.
#include <gtest/gtest.h>

#include "distributed/ranks.hpp"
#include "keel/keel_mpi.h"

namespace keel::test {
namespace {

class MpiRank final : public Rank {
 public:
  MpiRank(int index, int count, MPI_Comm communicator)
      : Rank(index, count), communicator_(communicator) {}

  void connect(keel_solver* solver) override {
    EXPECT_EQ(keel_mpi_set_communicator(solver, communicator_), KEEL_OK);
  }

  void sum(Span values) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_SUM, communicator_);
  }

 private:
  MPI_Comm communicator_;
};

}  // namespace

// In reverse order, so that nothing can depend on the communicator being the world.
void on_ranks(const std::function<void(Rank&)>& body) {
  int index = 0;
  int count = 0;
  MPI_Comm reversed = MPI_COMM_NULL;
  MPI_Comm_rank(MPI_COMM_WORLD, &index);
  MPI_Comm_size(MPI_COMM_WORLD, &count);
  MPI_Comm_split(MPI_COMM_WORLD, 0, -index, &reversed);
  MpiRank rank(count - 1 - index, count, reversed);
  body(rank);
  MPI_Comm_free(&reversed);
}

}  // namespace keel::test

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  testing::InitGoogleTest(&argc, argv);
  const int failed = RUN_ALL_TESTS();
  MPI_Finalize();
  return failed;
}
