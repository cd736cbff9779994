/* The barrier, in log N rounds. */
#include "collective.h"

/* Recursive doubling where the ranks allow it, as its partners are the nearest on a mesh. Otherwise dissemination. */
static void barrier_round(struct mmpi_collective *c) {
  int distance = 1 << c->step++;
  if (2 * distance >= c->size) c->round = NULL;
  if (distance >= c->size) return;
  bool in_pairs = (c->size & (c->size - 1)) == 0;
  mmpi_send_to(c, in_pairs ? c->rank ^ distance : mmpi_wrap(c, c->rank + distance), c->send.first);
  mmpi_receive_from(c, in_pairs ? c->rank ^ distance : mmpi_wrap(c, c->rank - distance), c->receive.first);
}

void mmpi_barrier(MPI_Comm comm) {
  struct mmpi_collective c;
  mmpi_open_collective(&c, comm);
  mmpi_run(&c, barrier_round);
}

static int barrier(MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  return mmpi_launch(&c, barrier_round, MMPI_NOT_COMPARED, request);
}

/* Rank 0 of each group hears from the other group between two barriers of its own group. */
static int intercomm_barrier(MPI_Comm comm) {
  struct mmpi_data nothing = mmpi_bytes(NULL, 0);
  mmpi_barrier(comm->local);
  if (comm->rank == 0) mmpi_exchange(comm, MMPI_LEADERS_TAG, &nothing, 0, &nothing, 0);
  mmpi_barrier(comm->local);
  return MPI_SUCCESS;
}

int MPI_Barrier(MPI_Comm comm) {
  MMPI_ENTER(comm);
  return mmpi_is_comm(comm) && comm->local ? intercomm_barrier(comm) : barrier(comm, MMPI_BLOCKING);
}

int MPI_Ibarrier(MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return barrier(comm, request);
}
