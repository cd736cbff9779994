/* Two common mistakes, to show how they are reported. The argument "fault" or "deadlock" picks one. */
#include <mpi.h>
#include <string.h>

__attribute__((noinline)) int first(const int *values) {
  return values[0];
}

int main(int argc, char **argv) {
  int rank, ranks, value = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks);
  if (argc > 1 && strcmp(argv[1], "deadlock") == 0) {
    /* Every rank receives before it sends. */
    MPI_Recv(&value, 1, MPI_INT, (rank + 1) % ranks, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Send(&value, 1, MPI_INT, (rank + ranks - 1) % ranks, 7, MPI_COMM_WORLD);
  } else {
    value = first(rank == 3 ? NULL : &value);
  }
  MPI_Finalize();
  return value;
}
