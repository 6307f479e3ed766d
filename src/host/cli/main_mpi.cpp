#include "cli/files.hpp"
#include "cli/program.hpp"
#include "escalier/mpi.hpp"

int main(int argc, char** argv) {
  escalier::cli::reserve_standard_descriptors();
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  MPI_Comm node = MPI_COMM_NULL;
  int rank_on_node = 0;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
  MPI_Comm_rank(node, &rank_on_node);
  MPI_Comm_free(&node);
  int code = 0;
  {
    escalier::MpiCluster cluster(MPI_COMM_WORLD);
    code = escalier::cli::run_program(
        argc, argv,
        {&cluster, static_cast<unsigned>(rank_on_node), provided >= MPI_THREAD_FUNNELED});
  }
  // Only the first rank can fail while it writes, and the launcher is to see one code.
  MPI_Bcast(&code, 1, MPI_INT, 0, MPI_COMM_WORLD);
  MPI_Finalize();
  return code;
}
