/* Rank 0 broadcasts by recursive halving, first along its row and then down every column, so that no two messages
 * share a link under XY routing. */
#include "kernel.h"

/* Broadcasts from the first of a line of ranks that are `stride` apart. This rank is at `place` in it. */
static void spread(uint32_t *words, int count, int place, int length, int stride) {
  int distance = 1;
  while (2 * distance < length) distance *= 2;
  for (; distance > 0; distance /= 2) {
    if (place % (2 * distance) == distance) {
      MPI_Recv(words, count, MPI_UINT32_T, rank - distance * stride, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    } else if (place % (2 * distance) == 0 && place + distance < length) {
      MPI_Ssend(words, count, MPI_UINT32_T, rank + distance * stride, 0, MPI_COMM_WORLD);
    }
  }
}

int main(int argc, char **argv) {
  start(argc, argv, "one-to-all [BYTES] [WIDTH]");
  int count = read_words();
  struct mesh mesh = read_mesh();
  uint32_t *words = allocate(count * sizeof *words);
  fill(words, count);

  begin_region();
  if (mesh.y == 0) spread(words, count, mesh.x, mesh.width, 1);
  spread(words, count, mesh.y, mesh.height, mesh.width);
  end_region();

  return finish(came_from(words, count, 0), "one-to-all: %d bytes from rank 0 to %d ranks", 4 * count, ranks);
}
