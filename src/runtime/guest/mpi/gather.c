/* Gather and scatter. Short blocks travel together along a binomial tree; others go straight to or from the root. */
#include "collective.h"

enum { TREE_UP_TO_BLOCK_BYTES = 256, TREE_UP_TO_TOTAL_BYTES = 65536, TREE_FROM_RANKS = 8 };

/* The root's buffer, and this rank's block. The block's base is MPI_IN_PLACE at a root that keeps it in the buffer. */
struct sides {
  struct mmpi_blocks *all;
  struct mmpi_data *own;
};

static struct sides gather_sides(struct mmpi_collective *c) { return (struct sides){&c->receive, &c->send.first}; }
static struct sides scatter_sides(struct mmpi_collective *c) { return (struct sides){&c->send, &c->receive.first}; }

static size_t block_bytes(const struct mmpi_collective *c, struct sides sides) {
  return mmpi_size_of(c->rank == c->root ? &sides.all->first : sides.own);
}

typedef void transfer(struct mmpi_collective *c, int rank, struct mmpi_data data);

/* The root's part of a direct gather or scatter, a few ranks in each round. */
static void serve_ranks(struct mmpi_collective *c, const struct mmpi_blocks *all, transfer *start) {
  for (; c->step < c->size && c->message_count < MMPI_MESSAGES_PER_ROUND; c->step++) {
    if (c->step != c->root) start(c, c->step, mmpi_block(all, c->step));
  }
  if (c->step == c->size) c->round = NULL;
}

static void receive_blocks(struct mmpi_collective *c) { serve_ranks(c, &c->receive, mmpi_receive_from); }
static void send_blocks(struct mmpi_collective *c) { serve_ranks(c, &c->send, mmpi_send_to); }

static void gather_directly(struct mmpi_collective *c) {
  c->round = c->rank == c->root ? receive_blocks : NULL;
  if (c->rank != c->root) mmpi_send_to(c, c->root, c->send.first);
  else mmpi_copy_block(c, mmpi_block(&c->receive, c->root), c->send.first);
}

static void scatter_directly(struct mmpi_collective *c) {
  c->round = c->rank == c->root ? send_blocks : NULL;
  if (c->rank != c->root) mmpi_receive_from(c, c->root, c->receive.first);
  else mmpi_copy_block(c, c->receive.first, mmpi_block(&c->send, c->root));
}

/* `packed` holds the blocks of this rank's subtree in order. These are the ones of the subtree at `place`. */
static struct mmpi_data subtree(struct mmpi_collective *c, struct sides sides, int place) {
  size_t bytes = block_bytes(c, sides);
  return mmpi_bytes(c->packed + (place - mmpi_place(c)) * bytes,
                    mmpi_min(mmpi_span(c, place), c->size - place) * bytes);
}

static void allocate_subtree(struct mmpi_collective *c, struct sides sides) {
  int place = mmpi_place(c);
  c->packed = mmpi_scratch(c, mmpi_min(mmpi_span(c, place), c->size - place) * block_bytes(c, sides));
}

/* Between the root's buffer, which starts at rank 0, and `packed`, which starts at the root. */
static void rotate(struct mmpi_collective *c, const struct mmpi_data *block, enum mmpi_direction direction) {
  int from_root = c->size - c->root;
  struct mmpi_data parts[] = {mmpi_slice(block, c->root * block->count, from_root * block->count),
                              mmpi_slice(block, 0, c->root * block->count)};
  char *packed = c->packed;
  for (int i = 0; i < 2; packed += mmpi_size_of(&parts[i++])) {
    if (direction == MMPI_PACK) mmpi_pack(&parts[i], packed);
    else mmpi_unpack(&parts[i], packed, mmpi_size_of(&parts[i]));
  }
}

static void pass_subtree_up(struct mmpi_collective *c) {
  int place = mmpi_place(c);
  if (place == 0) rotate(c, &c->receive.first, MMPI_UNPACK);
  else mmpi_send_to(c, mmpi_rank_at(c, place - mmpi_span(c, place)), subtree(c, gather_sides(c), place));
  c->round = NULL;
}

static void collect_subtrees(struct mmpi_collective *c) {
  int place = mmpi_place(c), child = place + c->step;
  if (c->step == mmpi_span(c, place) || child >= c->size) c->round = pass_subtree_up;
  else mmpi_receive_from(c, mmpi_rank_at(c, child), subtree(c, gather_sides(c), child));
  c->step *= 2;
}

static void gather_by_tree(struct mmpi_collective *c) {
  allocate_subtree(c, gather_sides(c));
  mmpi_copy_block(c, mmpi_bytes(c->packed, block_bytes(c, gather_sides(c))), c->send.first);
  mmpi_go_to(c, collect_subtrees, 1);
}

static void hand_out_subtrees(struct mmpi_collective *c) {
  int child = mmpi_place(c) + c->step;
  if (c->step == 0) {
    mmpi_copy_block(c, c->receive.first, mmpi_bytes(c->packed, block_bytes(c, scatter_sides(c))));
    c->round = NULL;
  } else if (child < c->size) {
    mmpi_send_to(c, mmpi_rank_at(c, child), subtree(c, scatter_sides(c), child));
  }
  c->step /= 2;
}

static void scatter_by_tree(struct mmpi_collective *c) {
  int place = mmpi_place(c), span = mmpi_span(c, place);
  allocate_subtree(c, scatter_sides(c));
  if (place == 0) rotate(c, &c->send.first, MMPI_PACK);
  else mmpi_receive_from(c, mmpi_rank_at(c, place - span), subtree(c, scatter_sides(c), place));
  mmpi_go_to(c, hand_out_subtrees, span / 2);
}

struct algorithms {
  struct sides (*sides)(struct mmpi_collective *c);
  mmpi_round *direct, *tree;
};

static const struct algorithms gather = {gather_sides, gather_directly, gather_by_tree};
static const struct algorithms scatter = {scatter_sides, scatter_directly, scatter_by_tree};

enum block_sizes { EQUAL, VARYING };

static int launch(const struct algorithms *algorithms, enum block_sizes sizes, struct mmpi_blocks all,
                  struct mmpi_data own, int root, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, root));
  struct sides sides = algorithms->sides(&c);
  if (c.rank == root) {
    MMPI_TRY(mmpi_check_blocks(&all, c.size));
    *sides.all = all;
    if (own.base == MPI_IN_PLACE) own = mmpi_block(&all, root);
  }
  MMPI_TRY(mmpi_check_data(&own));
  *sides.own = own;
  if (sizes == VARYING) return mmpi_launch(&c, algorithms->direct, MMPI_NOT_COMPARED, request);
  size_t bytes = block_bytes(&c, sides);
  bool by_tree =
      c.size >= TREE_FROM_RANKS && bytes <= TREE_UP_TO_BLOCK_BYTES && bytes * c.size <= TREE_UP_TO_TOTAL_BYTES;
  return mmpi_launch(&c, by_tree ? algorithms->tree : algorithms->direct, bytes, request);
}

int MPI_Gather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
               MPI_Datatype recvtype, int root, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(&gather, EQUAL, mmpi_equal_blocks(recvbuf, recvcount, recvtype),
                mmpi_items(sendbuf, sendcount, sendtype), root, comm, MMPI_BLOCKING);
}

int MPI_Igather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                MPI_Datatype recvtype, int root, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(&gather, EQUAL, mmpi_equal_blocks(recvbuf, recvcount, recvtype),
                mmpi_items(sendbuf, sendcount, sendtype), root, comm, request);
}

int MPI_Gatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, const int recvcounts[],
                const int displs[], MPI_Datatype recvtype, int root, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(&gather, VARYING, mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype),
                mmpi_items(sendbuf, sendcount, sendtype), root, comm, MMPI_BLOCKING);
}

int MPI_Igatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, const int recvcounts[],
                 const int displs[], MPI_Datatype recvtype, int root, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(&gather, VARYING, mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype),
                mmpi_items(sendbuf, sendcount, sendtype), root, comm, request);
}

int MPI_Scatter(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                MPI_Datatype recvtype, int root, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(&scatter, EQUAL, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_items(recvbuf, recvcount, recvtype), root, comm, MMPI_BLOCKING);
}

int MPI_Iscatter(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                 MPI_Datatype recvtype, int root, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(&scatter, EQUAL, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_items(recvbuf, recvcount, recvtype), root, comm, request);
}

int MPI_Scatterv(const void *sendbuf, const int sendcounts[], const int displs[], MPI_Datatype sendtype, void *recvbuf,
                 int recvcount, MPI_Datatype recvtype, int root, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(&scatter, VARYING, mmpi_varying_blocks(sendbuf, sendcounts, displs, sendtype),
                mmpi_items(recvbuf, recvcount, recvtype), root, comm, MMPI_BLOCKING);
}

int MPI_Iscatterv(const void *sendbuf, const int sendcounts[], const int displs[], MPI_Datatype sendtype, void *recvbuf,
                  int recvcount, MPI_Datatype recvtype, int root, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(&scatter, VARYING, mmpi_varying_blocks(sendbuf, sendcounts, displs, sendtype),
                mmpi_items(recvbuf, recvcount, recvtype), root, comm, request);
}
