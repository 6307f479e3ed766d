// The ranks of a communicator share out one computation, and all get its answer.

#include <escalier/escalier.hpp>
#include <escalier/mpi.hpp>
#include <iostream>

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  {
    escalier::MpiCluster cluster(MPI_COMM_WORLD);
    escalier::Options options;
    options.cluster = &cluster;
    const escalier::Ideal ideal(escalier::Ring({"x", "y"}), {"x^2 - y", "x*y - 1"});
    const escalier::Ideal basis = escalier::groebner_basis(ideal, options);
    if (cluster.rank() + 1 == cluster.size()) {
      for (const escalier::Polynomial& element : basis) {
        std::cout << element << '\n';
      }
    }
  }
  MPI_Finalize();
}
