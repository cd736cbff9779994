/* All-to-all: pairwise, a few peers in each round; or, for very short blocks, Bruck's algorithm in log N rounds. */
#include "collective.h"
#include <string.h>

enum { BRUCK_UP_TO_BLOCK_BYTES = 64, BRUCK_FROM_RANKS = 16 };

static void pairwise_round(struct mmpi_collective *c) {
  int end = mmpi_min(c->step + MMPI_MESSAGES_PER_ROUND / 2, c->size);
  for (int distance = c->step; distance < end; distance++) {
    int source = mmpi_wrap(c, c->rank - distance);
    struct mmpi_data block = mmpi_block(&c->receive, source);
    if (mmpi_size_of(&block) > 0) mmpi_receive_from(c, source, block);
  }
  for (int distance = c->step; distance < end; distance++) {
    int dest = mmpi_wrap(c, c->rank + distance);
    struct mmpi_data block = mmpi_block(&c->send, dest);
    if (mmpi_size_of(&block) > 0) mmpi_send_to(c, dest, block);
  }
  mmpi_go_to(c, end < c->size ? pairwise_round : NULL, end);
}

static void start_pairwise(struct mmpi_collective *c) {
  mmpi_copy_block(c, mmpi_block(&c->receive, c->rank), mmpi_block(&c->send, c->rank));
  mmpi_go_to(c, pairwise_round, 1);
}

/* In round r, ranks whose sum is r swap their blocks, so that only one block needs a copy. */
static void swap_round(struct mmpi_collective *c) {
  int partner = mmpi_wrap(c, c->step++ - c->rank);
  if (c->step == c->size) c->round = NULL;
  struct mmpi_data block = mmpi_block(&c->receive, partner);
  if (partner == c->rank || mmpi_size_of(&block) == 0) return;
  mmpi_pack(&block, c->packed);
  mmpi_receive_from(c, partner, block);
  mmpi_send_to(c, partner, mmpi_bytes(c->packed, mmpi_size_of(&block)));
}

static void start_swapping(struct mmpi_collective *c) {
  int longest = 0;
  for (int i = 0; i < c->size; i++) {
    struct mmpi_data block = mmpi_block(&c->receive, i);
    longest = mmpi_max(longest, mmpi_size_of(&block));
  }
  c->packed = mmpi_scratch(c, longest);
  mmpi_go_to(c, swap_round, 0);
}

/* Block i of `packed` has i ranks to travel, and moves in the round of each bit of i. This copies the blocks of round
 * `step` to or from a message, and returns the message's length. */
static size_t move_travellers(struct mmpi_collective *c, char *message, enum mmpi_direction direction) {
  size_t block_bytes = mmpi_size_of(&c->receive.first), length = 0;
  for (int first = c->step; first < c->size; first += 2 * c->step) {
    size_t bytes = mmpi_min(c->step, c->size - first) * block_bytes;
    char *blocks = c->packed + first * block_bytes;
    if (direction == MMPI_PACK) memcpy(message + length, blocks, bytes);
    else memcpy(blocks, message + length, bytes);
    length += bytes;
  }
  return length;
}

static void settle_travellers(struct mmpi_collective *c) {
  move_travellers(c, c->incoming.base, MMPI_UNPACK);
  c->step *= 2;
}

static void bruck_round(struct mmpi_collective *c) {
  if (c->step < c->size) {
    size_t length = move_travellers(c, c->result.base, MMPI_PACK);
    mmpi_receive_from(c, mmpi_wrap(c, c->rank - c->step), mmpi_bytes(c->incoming.base, length));
    mmpi_send_to(c, mmpi_wrap(c, c->rank + c->step), mmpi_bytes(c->result.base, length));
    c->after_round = settle_travellers;
    return;
  }
  size_t block_bytes = mmpi_size_of(&c->receive.first);
  for (int i = 0; i < c->size; i++) {
    struct mmpi_data block = mmpi_block(&c->receive, mmpi_wrap(c, c->rank - i));
    mmpi_unpack(&block, c->packed + i * block_bytes, block_bytes);
  }
  c->round = NULL;
}

static void start_bruck(struct mmpi_collective *c) {
  const struct mmpi_data *block = &c->send.first;
  size_t block_bytes = mmpi_size_of(block), longest_message = c->size / 2 * block_bytes;
  int from_own = c->size - c->rank;
  struct mmpi_data higher = mmpi_slice(block, c->rank * block->count, from_own * block->count);
  struct mmpi_data lower = mmpi_slice(block, 0, c->rank * block->count);
  c->packed = mmpi_scratch(c, c->size * block_bytes);
  c->result.base = mmpi_scratch(c, longest_message);
  c->incoming.base = mmpi_scratch(c, longest_message);
  mmpi_pack(&higher, c->packed);
  mmpi_pack(&lower, c->packed + from_own * block_bytes);
  mmpi_go_to(c, bruck_round, 1);
}

static int alltoall(struct mmpi_blocks out, struct mmpi_blocks in, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  bool in_place = out.first.base == MPI_IN_PLACE;
  MMPI_TRY(mmpi_check_blocks(&in, c.size));
  if (!in_place) MMPI_TRY(mmpi_check_blocks(&out, c.size));
  c.send = in_place ? in : out;
  c.receive = in;
  mmpi_round *first = in_place ? start_swapping : start_pairwise;
  if (in.counts) return mmpi_launch(&c, first, MMPI_NOT_COMPARED, request);
  size_t bytes = mmpi_size_of(&in.first);
  MMPI_REQUIRE(mmpi_size_of(&c.send.first) == bytes, MPI_ERR_TRUNCATE,
               "blocks of %u bytes are sent, but of %u received", mmpi_size_of(&c.send.first), bytes);
  if (bytes <= BRUCK_UP_TO_BLOCK_BYTES && c.size >= BRUCK_FROM_RANKS) first = start_bruck;
  return mmpi_launch(&c, first, bytes, request);
}

int MPI_Alltoall(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                 MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_equal_blocks(sendbuf, sendcount, sendtype), mmpi_equal_blocks(recvbuf, recvcount, recvtype),
                  comm, MMPI_BLOCKING);
}

int MPI_Ialltoall(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                  MPI_Datatype recvtype, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_equal_blocks(sendbuf, sendcount, sendtype), mmpi_equal_blocks(recvbuf, recvcount, recvtype),
                  comm, request);
}

int MPI_Alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                  void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_varying_blocks(sendbuf, sendcounts, sdispls, sendtype),
                  mmpi_varying_blocks(recvbuf, recvcounts, rdispls, recvtype), comm, MMPI_BLOCKING);
}

int MPI_Ialltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                   void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype, MPI_Comm comm,
                   MPI_Request *request) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_varying_blocks(sendbuf, sendcounts, sdispls, sendtype),
                  mmpi_varying_blocks(recvbuf, recvcounts, rdispls, recvtype), comm, request);
}

int MPI_Alltoallw(const void *sendbuf, const int sendcounts[], const int sdispls[], const MPI_Datatype sendtypes[],
                  void *recvbuf, const int recvcounts[], const int rdispls[], const MPI_Datatype recvtypes[],
                  MPI_Comm comm) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_mixed_blocks(sendbuf, sendcounts, sdispls, sendtypes),
                  mmpi_mixed_blocks(recvbuf, recvcounts, rdispls, recvtypes), comm, MMPI_BLOCKING);
}

int MPI_Ialltoallw(const void *sendbuf, const int sendcounts[], const int sdispls[], const MPI_Datatype sendtypes[],
                   void *recvbuf, const int recvcounts[], const int rdispls[], const MPI_Datatype recvtypes[],
                   MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return alltoall(mmpi_mixed_blocks(sendbuf, sendcounts, sdispls, sendtypes),
                  mmpi_mixed_blocks(recvbuf, recvcounts, rdispls, recvtypes), comm, request);
}
