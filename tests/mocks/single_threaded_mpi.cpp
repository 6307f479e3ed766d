// Stands for an MPI that was built without threads, through the standard's profiling interface.

#include <mpi.h>

extern "C" int MPI_Init_thread(int* count, char*** words, int /*required*/, int* provided) {
  return PMPI_Init_thread(count, words, MPI_THREAD_SINGLE, provided);
}
