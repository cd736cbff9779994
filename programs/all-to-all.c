/* Every rank sends its words to every other. In each step all ranks send the same number of rows and columns away,
 * round the mesh's edges, so no rank gets two messages at once and only the links are fought over. */
#include "kernel.h"

enum { STEPS_IN_FLIGHT = 4 };

static int rank_at(struct mesh mesh, int step, int direction) {
  int x = (mesh.x + direction * (step % mesh.width) + mesh.width) % mesh.width;
  int y = (mesh.y + direction * (step / mesh.width) + mesh.height) % mesh.height;
  return y * mesh.width + x;
}

static void exchange(struct mesh mesh, uint32_t *blocks, int count) {
  MPI_Request requests[STEPS_IN_FLIGHT][2];
  for (int i = 0; i < STEPS_IN_FLIGHT; i++) requests[i][0] = requests[i][1] = MPI_REQUEST_NULL;
  for (int step = 1; step < ranks + STEPS_IN_FLIGHT; step++) {
    MPI_Request *pair = requests[step % STEPS_IN_FLIGHT];
    MPI_Waitall(2, pair, MPI_STATUSES_IGNORE);
    if (step >= ranks) continue;
    int source = rank_at(mesh, step, -1);
    MPI_Irecv(blocks + source * count, count, MPI_UINT32_T, source, 0, MPI_COMM_WORLD, &pair[0]);
    MPI_Issend(blocks + rank * count, count, MPI_UINT32_T, rank_at(mesh, step, 1), 0, MPI_COMM_WORLD, &pair[1]);
  }
}

int main(int argc, char **argv) {
  start(argc, argv, "all-to-all [BYTES] [WIDTH]");
  int count = read_words();
  struct mesh mesh = read_mesh();
  uint32_t *blocks = allocate((uint64_t)ranks * count * sizeof *blocks);
  fill(blocks + rank * count, count);

  begin_region();
  exchange(mesh, blocks, count);
  end_region();

  int all_came = 1;
  for (int sender = 0; sender < ranks; sender++) all_came &= came_from(blocks + sender * count, count, sender);
  return finish(all_came, "all-to-all: %d bytes from each of %d ranks to every other", 4 * count, ranks);
}
