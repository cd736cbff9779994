/* Reductions and scans. Operands are always combined in the order of their ranks, whatever the timing. */
#include "collective.h"

enum { SEGMENT_BYTES = 8192, HALVING_FROM_BYTES = 1024 };

/* Room for `count` items of the type that is being reduced. */
static struct mmpi_data scratch_items(struct mmpi_collective *c, int count) {
  MPI_Datatype type = c->send.first.type;
  MPI_Aint to_last = mmpi_max(count - 1, 0) * type->extent;
  MPI_Aint lowest = (type->true_lb + mmpi_min(to_last, 0)) & -(MPI_Aint)sizeof(double);
  MPI_Aint end = type->true_lb + mmpi_max(to_last, 0) + mmpi_max(type->true_extent, type->extent);
  return (struct mmpi_data){(char *)mmpi_scratch(c, end - lowest) - lowest, count, type};
}

static void fold_from_below(struct mmpi_collective *c) { mmpi_apply(&c->op, c->incoming.base, &c->folded); }

static void fold_from_above(struct mmpi_collective *c) {
  struct mmpi_data incoming = mmpi_slice(&c->incoming, 0, c->folded.count);
  mmpi_apply(&c->op, c->folded.base, &incoming);
  mmpi_copy(&c->folded, &incoming);
}

/* Receives another rank's operand, and combines it into `into` when the round is over. */
static void fold_in(struct mmpi_collective *c, int rank, struct mmpi_data into) {
  mmpi_receive_from(c, rank, mmpi_slice(&c->incoming, 0, into.count));
  c->folded = into;
  c->after_round = rank < c->rank || c->op.commutes ? fold_from_below : fold_from_above;
}

/* Reduce: up a binomial tree, in segments, so that the levels overlap and scratch memory stays small. An operator that
 * does not commute needs the tree's top at rank 0, which then passes the result on. */

static int tree_top(const struct mmpi_collective *c) { return c->op.commutes ? c->root : 0; }
static int tree_place(const struct mmpi_collective *c) { return mmpi_wrap(c, c->rank - tree_top(c)); }

static int segment_items(const struct mmpi_collective *c) {
  MPI_Aint extent = c->send.first.type->extent;
  return mmpi_min(c->send.first.count, mmpi_max(SEGMENT_BYTES / mmpi_max(extent < 0 ? -extent : extent, 1), 1));
}

static struct mmpi_data segment_of(const struct mmpi_collective *c, const struct mmpi_data *data) {
  return mmpi_slice(data, c->done_items, mmpi_min(c->result.count, c->send.first.count - c->done_items));
}

static bool is_leaf(const struct mmpi_collective *c) { return tree_place(c) % 2 == 1 || tree_place(c) == c->size - 1; }

/* Where this rank builds up its subtree's result. */
static struct mmpi_data partial_result(const struct mmpi_collective *c) {
  if (c->rank == c->root) return segment_of(c, &c->receive.first);
  struct mmpi_data own = segment_of(c, &c->send.first);
  return is_leaf(c) ? own : mmpi_slice(&c->result, 0, own.count);
}

static void start_segment(struct mmpi_collective *c);

static void end_segment(struct mmpi_collective *c) {
  if (c->rank == c->root && tree_top(c) != c->root) mmpi_receive_from(c, tree_top(c), partial_result(c));
  c->done_items += c->result.count;
  c->round = c->done_items < c->send.first.count ? start_segment : NULL;
}

static void reduce_round(struct mmpi_collective *c) {
  int place = tree_place(c), span = mmpi_span(c, place);
  if (c->step < span && place + c->step < c->size) {
    fold_in(c, mmpi_wrap(c, c->rank + c->step), partial_result(c));
    c->step *= 2;
    return;
  }
  if (place > 0) mmpi_send_to(c, mmpi_wrap(c, c->rank - span), partial_result(c));
  else if (c->rank != c->root) mmpi_send_to(c, c->root, partial_result(c));
  c->round = end_segment;
}

static void start_segment(struct mmpi_collective *c) {
  struct mmpi_data own = segment_of(c, &c->send.first), partial = partial_result(c);
  mmpi_copy(&partial, &own);
  mmpi_go_to(c, reduce_round, 1);
}

static void start_reduce(struct mmpi_collective *c) {
  c->result.count = segment_items(c);
  if (!is_leaf(c)) c->incoming = scratch_items(c, c->result.count);
  if (!is_leaf(c) && c->rank != c->root) c->result = scratch_items(c, c->result.count);
  c->round = start_segment;
}

/* Allreduce: recursive doubling; or, for long data, recursive halving and then doubling (Rabenseifner). These need a
 * power of two of members, so the first few even ranks sit out, each represented by the rank above it. */

static int member_count(const struct mmpi_collective *c) { return 1 << (31 - __builtin_clz(c->size)); }
static int pair_count(const struct mmpi_collective *c) { return c->size - member_count(c); }
static bool is_paired(const struct mmpi_collective *c) { return c->rank < 2 * pair_count(c); }
static int own_member(const struct mmpi_collective *c) { return is_paired(c) ? c->rank / 2 : c->rank - pair_count(c); }

static int rank_of_member(const struct mmpi_collective *c, int member) {
  return member < pair_count(c) ? 2 * member + 1 : member + pair_count(c);
}

static bool is_long(const struct mmpi_collective *c) { return mmpi_size_of(&c->result) >= HALVING_FROM_BYTES; }

/* The part of the result that a member answers for, once it has halved at every bit up to `bit`. */
static struct mmpi_data share_of(const struct mmpi_collective *c, int member, int bit) {
  int first = 0, count = c->result.count;
  for (int lower = 1; lower <= bit; lower *= 2) {
    if (member & lower) first += count / 2;
    count = member & lower ? count - count / 2 : count / 2;
  }
  return mmpi_slice(&c->result, first, count);
}

/* A reduce-scatter has reduced everything into scratch memory, and keeps one block. */
static void keep_own_block(struct mmpi_collective *c) {
  c->round = NULL;
  if (c->result.base == c->receive.first.base && c->done_items == 0) return;
  struct mmpi_data own = mmpi_slice(&c->result, c->done_items, c->receive.first.count);
  mmpi_copy(&c->receive.first, &own);
}

static void tell_pair(struct mmpi_collective *c) {
  if (is_paired(c) && c->rank % 2 == 1) mmpi_send_to(c, c->rank - 1, c->result);
  else if (is_paired(c)) mmpi_receive_from(c, c->rank + 1, c->result);
  c->round = keep_own_block;
}

static void share_round(struct mmpi_collective *c) {
  int bit = c->step, member = own_member(c), partner = rank_of_member(c, member ^ bit);
  mmpi_receive_from(c, partner, share_of(c, member ^ bit, bit));
  mmpi_send_to(c, partner, share_of(c, member, bit));
  mmpi_go_to(c, bit > 1 ? share_round : tell_pair, bit / 2);
}

static void combine_round(struct mmpi_collective *c) {
  int bit = c->step, member = own_member(c), partner = rank_of_member(c, member ^ bit);
  bool halving = is_long(c);
  fold_in(c, partner, halving ? share_of(c, member, bit) : c->result);
  mmpi_send_to(c, partner, halving ? share_of(c, member ^ bit, bit) : c->result);
  if (2 * bit < member_count(c)) c->step *= 2;
  else c->round = halving ? share_round : tell_pair;
}

static void reduce_into_result(struct mmpi_collective *c) {
  mmpi_copy(&c->result, &c->send.first);
  if (is_paired(c) && c->rank % 2 == 0) {
    mmpi_send_to(c, c->rank + 1, c->result);
    c->round = tell_pair;
    return;
  }
  c->incoming = scratch_items(c, is_long(c) && !is_paired(c) ? (c->result.count + 1) / 2 : c->result.count);
  if (is_paired(c)) fold_in(c, c->rank - 1, c->result);
  mmpi_go_to(c, c->size > 1 ? combine_round : keep_own_block, 1);
}

static void start_allreduce(struct mmpi_collective *c) {
  c->result = c->receive.first;
  reduce_into_result(c);
}

static void start_reduce_scatter(struct mmpi_collective *c) {
  c->result = scratch_items(c, c->send.first.count);
  reduce_into_result(c);
}

/* Scans: in round k each rank passes what it has to the rank 2^k above. An exclusive scan first moves every operand
 * one rank up, and leaves rank 0 out; `root` is the lowest rank that takes part. */

static void scan_round(struct mmpi_collective *c) {
  int distance = c->step;
  if (c->rank - distance >= c->root) fold_in(c, c->rank - distance, c->receive.first);
  if (c->rank + distance < c->size) mmpi_send_to(c, c->rank + distance, c->receive.first);
  mmpi_go_to(c, 2 * distance < c->size ? scan_round : NULL, 2 * distance);
}

static void start_scan(struct mmpi_collective *c) {
  mmpi_copy(&c->receive.first, &c->send.first);
  c->incoming = scratch_items(c, c->send.first.count);
  mmpi_go_to(c, scan_round, 1);
}

static void keep_incoming(struct mmpi_collective *c) { mmpi_copy(&c->receive.first, &c->incoming); }

static void start_exscan(struct mmpi_collective *c) {
  c->root = 1;
  if (c->rank > 0) {
    c->incoming = scratch_items(c, c->send.first.count);
    mmpi_receive_from(c, c->rank - 1, c->incoming);
    c->after_round = keep_incoming;
  }
  if (c->rank + 1 < c->size) mmpi_send_to(c, c->rank + 1, c->send.first);
  mmpi_go_to(c, c->rank > 0 ? scan_round : NULL, 1);
}

void mmpi_allreduce(MPI_Comm comm, struct mmpi_data data, MPI_Op op) {
  struct mmpi_collective c;
  mmpi_open_collective(&c, comm);
  c.send.first = c.receive.first = data;
  c.op = *op;
  mmpi_run(&c, start_allreduce);
}

/* `result.base` means nothing on a rank that gets no result. */
static int launch(struct mmpi_collective *c, mmpi_round *first, struct mmpi_data operand, struct mmpi_data result,
                  bool gets_result, MPI_Op op, MPI_Request *request) {
  if (operand.base == MPI_IN_PLACE && gets_result) {
    operand.base = result.base;
  } else if (gets_result) {
    MMPI_REQUIRE(operand.base != result.base || !result.base || result.count <= 0, MPI_ERR_BUFFER,
                 "the send and receive buffers are the same; pass MPI_IN_PLACE as the send buffer");
  }
  MMPI_TRY(mmpi_check_data(&operand));
  if (gets_result) MMPI_TRY(mmpi_check_data(&result));
  MMPI_TRY(mmpi_check_op(op, operand.type));
  c->send.first = operand;
  c->receive.first = result;
  c->op = *op;
  return mmpi_launch(c, operand.count > 0 ? first : NULL, mmpi_size_of(&operand), request);
}

enum recipients { THE_ROOT, ALL_RANKS, ALL_BUT_RANK_0 };

static int reduce(mmpi_round *first, enum recipients recipients, const void *sendbuf, struct mmpi_data result,
                  MPI_Op op, int root, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, root));
  bool gets_result = recipients == THE_ROOT ? c.rank == root : recipients == ALL_RANKS || c.rank > 0 || result.base;
  return launch(&c, first, mmpi_items(sendbuf, result.count, result.type), result, gets_result, op, request);
}

/* Every rank gets `result.count` items, unless there are `counts`. */
static int reduce_scatter(const void *sendbuf, struct mmpi_data result, const int counts[], MPI_Op op, MPI_Comm comm,
                          MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  struct mmpi_data operand = {(char *)sendbuf, 0, result.type};
  for (int i = 0; i < c.size; i++) {
    int count = counts ? counts[i] : result.count;
    MMPI_REQUIRE(count >= 0 && count <= INT_MAX - operand.count, MPI_ERR_COUNT, "the count of rank %d is %d", i, count);
    if (i == c.rank) c.done_items = operand.count;
    operand.count += count;
  }
  if (counts) result.count = counts[c.rank];
  return launch(&c, start_reduce_scatter, operand, result, true, op, request);
}

int MPI_Reduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, int root,
               MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce(start_reduce, THE_ROOT, sendbuf, mmpi_items(recvbuf, count, datatype), op, root, comm, MMPI_BLOCKING);
}

int MPI_Ireduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, int root,
                MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce(start_reduce, THE_ROOT, sendbuf, mmpi_items(recvbuf, count, datatype), op, root, comm, request);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce(start_allreduce, ALL_RANKS, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm, MMPI_BLOCKING);
}

int MPI_Iallreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm,
                   MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce(start_allreduce, ALL_RANKS, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm, request);
}

int MPI_Scan(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce(start_scan, ALL_RANKS, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm, MMPI_BLOCKING);
}

int MPI_Iscan(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm,
              MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce(start_scan, ALL_RANKS, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm, request);
}

int MPI_Exscan(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce(start_exscan, ALL_BUT_RANK_0, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm,
                MMPI_BLOCKING);
}

int MPI_Iexscan(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op, MPI_Comm comm,
                MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce(start_exscan, ALL_BUT_RANK_0, sendbuf, mmpi_items(recvbuf, count, datatype), op, 0, comm, request);
}

int MPI_Reduce_scatter(const void *sendbuf, void *recvbuf, const int recvcounts[], MPI_Datatype datatype, MPI_Op op,
                       MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce_scatter(sendbuf, mmpi_items(recvbuf, 0, datatype), recvcounts, op, comm, MMPI_BLOCKING);
}

int MPI_Ireduce_scatter(const void *sendbuf, void *recvbuf, const int recvcounts[], MPI_Datatype datatype, MPI_Op op,
                        MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce_scatter(sendbuf, mmpi_items(recvbuf, 0, datatype), recvcounts, op, comm, request);
}

int MPI_Reduce_scatter_block(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                             MPI_Comm comm) {
  MMPI_ENTER(comm);
  return reduce_scatter(sendbuf, mmpi_items(recvbuf, count, datatype), NULL, op, comm, MMPI_BLOCKING);
}

int MPI_Ireduce_scatter_block(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                              MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return reduce_scatter(sendbuf, mmpi_items(recvbuf, count, datatype), NULL, op, comm, request);
}
