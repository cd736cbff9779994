/* The first rank sends to the last: on a mesh, from one corner to the opposite one. */
#include "kernel.h"

int main(int argc, char **argv) {
  start(argc, argv, "one-to-one [BYTES]");
  int count = read_words(), last = ranks - 1;
  if (ranks < 2) stop(BAD_USAGE, "needs two ranks or more: use -n 2");
  uint32_t *words = allocate(count * sizeof *words);
  fill(words, count);

  /* The region is one send, once the receiver has said that it is ready. The broadcast keeps the others silent. */
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0) {
    MPI_Recv(NULL, 0, MPI_BYTE, last, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Pcontrol(1);
    MPI_Ssend(words, count, MPI_UINT32_T, last, 0, MPI_COMM_WORLD);
    MPI_Pcontrol(0);
  } else if (rank == last) {
    MPI_Send(NULL, 0, MPI_BYTE, 0, 1, MPI_COMM_WORLD);
    MPI_Recv(words, count, MPI_UINT32_T, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  MPI_Bcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD);

  return finish(rank != last || came_from(words, count, 0), "one-to-one: %d bytes from rank 0 to rank %d", 4 * count,
                last);
}
