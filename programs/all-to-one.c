/* The ranks' words are summed at rank 0 by recursive doubling, first up every column and then along the top row. Each
 * rank sends once, and no two messages share a link under XY routing. */
#include "kernel.h"

/* Sums into the first of a line of ranks that are `stride` apart. This rank is at `place` in it. */
static void collect(uint32_t *sums, uint32_t *incoming, int count, int place, int length, int stride) {
  for (int distance = 1; distance < length; distance *= 2) {
    if (place & distance) {
      MPI_Ssend(sums, count, MPI_UINT32_T, rank - distance * stride, 0, MPI_COMM_WORLD);
      return;
    }
    if (place + distance >= length) continue;
    MPI_Recv(incoming, count, MPI_UINT32_T, rank + distance * stride, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int i = 0; i < count; i++) sums[i] += incoming[i];
  }
}

int main(int argc, char **argv) {
  start(argc, argv, "all-to-one [BYTES] [WIDTH]");
  int count = read_words();
  struct mesh mesh = read_mesh();
  uint32_t *sums = allocate(2ull * count * sizeof *sums);
  fill(sums, count);

  begin_region();
  collect(sums, sums + count, count, mesh.y, mesh.height, mesh.width);
  if (mesh.y == 0) collect(sums, sums + count, count, mesh.x, mesh.width, 1);
  MPI_Pcontrol(0);

  /* Ranks that are done early stay silent until rank 0 is. */
  MPI_Bcast(&count, 1, MPI_INT, 0, MPI_COMM_WORLD);
  int sum_of_ranks = (int)((uint64_t)ranks * (ranks + 1) / 2);
  return finish(rank > 0 || came_from(sums, count, sum_of_ranks - 1),
                "all-to-one: %d bytes from %d ranks summed at rank 0", 4 * count, ranks);
}
