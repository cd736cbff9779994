/* Allgather: long blocks go round a ring, where no two messages share a link; short ones by doubling, in log N rounds.
 */
#include "collective.h"

enum { RING_FROM_BLOCK_BYTES = 1024 };

static void ring_round(struct mmpi_collective *c) {
  int outgoing = mmpi_wrap(c, c->rank - c->step++);
  if (c->step == c->size) {
    c->round = NULL;
    return;
  }
  mmpi_receive_from(c, mmpi_wrap(c, c->rank - 1), mmpi_block(&c->receive, mmpi_wrap(c, outgoing - 1)));
  mmpi_send_to(c, mmpi_wrap(c, c->rank + 1), mmpi_block(&c->receive, outgoing));
}

static void start_ring(struct mmpi_collective *c) {
  mmpi_copy_block(c, mmpi_block(&c->receive, c->rank), c->send.first);
  mmpi_go_to(c, ring_round, 0);
}

/* The blocks from `first` up to `end`, as they lie in `packed`. */
static struct mmpi_data packed_blocks(const struct mmpi_collective *c, int first, int end) {
  if (c->offsets) return mmpi_bytes(c->packed + c->offsets[first], c->offsets[end] - c->offsets[first]);
  size_t bytes = mmpi_size_of(&c->receive.first);
  return mmpi_bytes(c->packed + first * bytes, (end - first) * bytes);
}

static bool packs_in_place(const struct mmpi_collective *c) {
  return !c->receive.counts && mmpi_is_dense(&c->receive.first);
}

static void unpack_blocks(struct mmpi_collective *c) {
  c->round = NULL;
  if (packs_in_place(c)) return;
  for (int i = 0; i < c->size; i++) mmpi_copy_block(c, mmpi_block(&c->receive, i), packed_blocks(c, i, i + 1));
}

/* Blocks that wrap past the last rank take a second message. */
static void transfer_blocks(struct mmpi_collective *c, void (*start)(struct mmpi_collective *, int, struct mmpi_data),
                            int rank, int first, int count) {
  start(c, rank, packed_blocks(c, first, mmpi_min(first + count, c->size)));
  if (first + count > c->size) start(c, rank, packed_blocks(c, 0, first + count - c->size));
}

/* This rank has `step` blocks: those of its aligned group if the ranks are a power of two, else those from its own on.
 */
static void doubling_round(struct mmpi_collective *c) {
  int held = c->step;
  c->step *= 2;
  if (held >= c->size) {
    c->round = unpack_blocks;
  } else if ((c->size & (c->size - 1)) == 0) {
    int partner = c->rank ^ held;
    transfer_blocks(c, mmpi_receive_from, partner, partner & -held, held);
    transfer_blocks(c, mmpi_send_to, partner, c->rank & -held, held);
  } else {
    int count = mmpi_min(held, c->size - held), source = mmpi_wrap(c, c->rank + held);
    transfer_blocks(c, mmpi_receive_from, source, source, count);
    transfer_blocks(c, mmpi_send_to, mmpi_wrap(c, c->rank - held), c->rank, count);
  }
}

static size_t total_bytes(const struct mmpi_collective *c) {
  if (!c->receive.counts) return c->size * mmpi_size_of(&c->receive.first);
  size_t items = 0;
  for (int i = 0; i < c->size; i++) items += c->receive.counts[i];
  return items * c->receive.first.type->size;
}

static void start_doubling(struct mmpi_collective *c) {
  const struct mmpi_blocks *all = &c->receive;
  c->offsets = NULL;
  if (all->counts) {
    c->offsets = mmpi_scratch(c, (c->size + 1) * sizeof *c->offsets);
    c->offsets[0] = 0;
    for (int i = 0; i < c->size; i++) c->offsets[i + 1] = c->offsets[i] + all->counts[i] * all->first.type->size;
  }
  c->packed = packs_in_place(c) ? mmpi_start_of(&all->first) : mmpi_scratch(c, total_bytes(c));
  struct mmpi_data own = packed_blocks(c, c->rank, c->rank + 1);
  bool is_there = mmpi_is_dense(&c->send.first) && mmpi_start_of(&c->send.first) == own.base;
  if (!is_there) mmpi_copy_block(c, own, c->send.first);
  mmpi_go_to(c, doubling_round, 1);
}

static mmpi_round *first_round(const struct mmpi_collective *c) {
  return total_bytes(c) / c->size >= RING_FROM_BLOCK_BYTES ? start_ring : start_doubling;
}

void mmpi_allgather(MPI_Comm comm, void *buffer, size_t bytes_each) {
  struct mmpi_collective c;
  mmpi_open_collective(&c, comm);
  c.receive.first = mmpi_bytes(buffer, bytes_each);
  c.send.first = mmpi_block(&c.receive, c.rank);
  mmpi_run(&c, first_round(&c));
}

static int allgather(struct mmpi_data own, struct mmpi_blocks all, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  MMPI_TRY(mmpi_check_blocks(&all, c.size));
  c.receive = all;
  c.send.first = own.base == MPI_IN_PLACE ? mmpi_block(&all, c.rank) : own;
  MMPI_TRY(mmpi_check_data(&c.send.first));
  return mmpi_launch(&c, first_round(&c), total_bytes(&c), request);
}

int MPI_Allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                  MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return allgather(mmpi_items(sendbuf, sendcount, sendtype), mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm,
                   MMPI_BLOCKING);
}

int MPI_Iallgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                   MPI_Datatype recvtype, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return allgather(mmpi_items(sendbuf, sendcount, sendtype), mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm,
                   request);
}

int MPI_Allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, const int recvcounts[],
                   const int displs[], MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return allgather(mmpi_items(sendbuf, sendcount, sendtype), mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype),
                   comm, MMPI_BLOCKING);
}

int MPI_Iallgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, const int recvcounts[],
                    const int displs[], MPI_Datatype recvtype, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return allgather(mmpi_items(sendbuf, sendcount, sendtype), mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype),
                   comm, request);
}
