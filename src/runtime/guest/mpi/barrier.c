/* The barrier, in log N rounds. */
#include "channel.h"
#include "collective.h"

struct partners {
  int to, from;
};

/* Recursive doubling where the ranks allow it, as its partners are the nearest on a mesh. Otherwise dissemination. */
static inline struct partners partners_at(int distance, int rank, int size) {
  if ((size & (size - 1)) == 0) return (struct partners){rank ^ distance, rank ^ distance};
  return (struct partners){(rank + distance) % size, (rank + size - distance) % size};
}

char mmpi_barrier_signals[MMPI_WORLD_BARRIERS][16];

void mmpi_world_barrier(enum mmpi_world_barrier which) {
  int size = MPI_COMM_WORLD->group->size;
  char *signals = mmpi_barrier_signals[which];
  mmpi.record.tag = MM_RECORD_NONE;
  mmpi.record.bytes = mmpi.record.sending = 0;
  for (int distance = 1; distance < size; distance *= 2, signals++) {
    struct partners partners = partners_at(distance, mmpi_own_rank, size);
    mmpi_signal(partners.to, signals);
    mmpi.record.peer = partners.from;
    while (*signals == 0) mmpi_await_progress();
    --*signals;
  }
}

static void barrier_round(struct mmpi_collective *c) {
  int distance = 1 << c->step++;
  if (2 * distance >= c->size) c->round = NULL;
  if (distance >= c->size) return;
  struct partners partners = partners_at(distance, c->rank, c->size);
  mmpi_send_to(c, partners.to, c->send.first);
  mmpi_receive_from(c, partners.from, c->receive.first);
}

void mmpi_barrier(MPI_Comm comm) {
  struct mmpi_collective c;
  mmpi_open_collective(&c, comm);
  mmpi_run(&c, barrier_round);
}

/* Rank 0 of each group hears from the other group between two barriers of its own group. */
static void intercomm_barrier(MPI_Comm comm) {
  struct mmpi_data nothing = mmpi_bytes(NULL, 0);
  mmpi_barrier(comm->local);
  if (comm->rank == 0) mmpi_exchange(comm, MMPI_LEADERS_TAG, &nothing, 0, &nothing, 0);
  mmpi_barrier(comm->local);
}

int MPI_Barrier(MPI_Comm comm) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  if (mmpi.checking && !comm->local) mmpi_check_collective(comm, 0, NULL, MMPI_NOT_COMPARED);
  if (comm == MPI_COMM_WORLD) mmpi_world_barrier(MMPI_PLAIN_BARRIER);
  else if (comm->local) intercomm_barrier(comm);
  else mmpi_barrier(comm);
  return MPI_SUCCESS;
}

int MPI_Ibarrier(MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  return mmpi_launch(&c, barrier_round, MMPI_NOT_COMPARED, request);
}
