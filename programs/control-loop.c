/* The first and the last rank pass a short message to and fro, with a priority, while those between them swap bulk data
 * across the same links. A row of nodes shows it best:
 *
 *   manymips compare --vary router=ibr3,priority,vc-steal --size 8x1 programs/control-loop.c
 */
#include "example.h"
#include <manymips/router.h>

enum { CONTROL_WORDS = 50, BULK_BYTES_A_TRIP = 2048 };

/* Returns whether every trip came back with the right count. */
static int control(int trips, int partner) {
  int state[CONTROL_WORDS] = {0};
  for (int trip = 0; trip < trips; trip++) {
    if (rank == 0) MPI_Ssend(state, CONTROL_WORDS, MPI_INT, partner, 0, MPI_COMM_WORLD);
    MPI_Recv(state, CONTROL_WORDS, MPI_INT, partner, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    state[CONTROL_WORDS - 1]++;
    if (rank != 0) MPI_Ssend(state, CONTROL_WORDS, MPI_INT, partner, 0, MPI_COMM_WORLD);
  }
  return state[CONTROL_WORDS - 1] == 2 * trips - (rank != 0);
}

int main(int argc, char **argv) {
  start(argc, argv, "control-loop [PRIORITY] [TRIPS]");
  int priority = argument("PRIORITY", 15, 0, 255), trips = argument("TRIPS", 20, 1, 100);
  if (ranks < 4) stop(BAD_USAGE, "needs four ranks or more: use --size 8x1");
  int partner = ranks - 1 - rank, bytes = trips * BULK_BYTES_A_TRIP, is_right = 1;
  char *bulk = allocate(2 * bytes);

  MPI_Barrier(MPI_COMM_WORLD);
  if (rank == 0 || partner == 0) {
    MPI_Pcontrol(1);
    mm_set_priority(priority);
    is_right = control(trips, partner);
    mm_set_priority(0);
    MPI_Pcontrol(0);
  } else {
    MPI_Sendrecv(bulk, bytes, MPI_BYTE, partner, 0, bulk + bytes, bytes, MPI_BYTE, partner, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
  }
  return finish(is_right, "control-loop: %d round trips at priority %d", trips, priority);
}
