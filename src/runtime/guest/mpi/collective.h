/* Collectives. An algorithm is a chain of round functions, each of which starts a few messages and returns; the next is
 * called when those are done. So one algorithm serves the blocking call and the non-blocking one. */
#ifndef MMPI_COLLECTIVE_H
#define MMPI_COLLECTIVE_H

#include "check.h"
#include "request.h"

enum { MMPI_MESSAGES_PER_ROUND = 8 };

/* A buffer with a block for each rank. Each array, where there is one, overrides the plain value. */
struct mmpi_blocks {
  struct mmpi_data first;
  const int *counts;
  const int *displacements; /* in extents, or in bytes if there are `types` */
  const MPI_Datatype *types;
};

static inline struct mmpi_blocks mmpi_equal_blocks(const void *base, int count, MPI_Datatype type) {
  return (struct mmpi_blocks){.first = mmpi_items(base, count, type)};
}

/* Without `counts`, these two give a count that mmpi_check_blocks refuses. */
static inline struct mmpi_blocks mmpi_varying_blocks(const void *base, const int counts[], const int displacements[],
                                                     MPI_Datatype type) {
  return (struct mmpi_blocks){mmpi_items(base, -1, type), counts, displacements, NULL};
}

static inline struct mmpi_blocks mmpi_mixed_blocks(const void *base, const int counts[], const int displacements[],
                                                   const MPI_Datatype types[]) {
  return (struct mmpi_blocks){mmpi_items(base, -1, MPI_BYTE), counts, displacements, types};
}

struct mmpi_data mmpi_block(const struct mmpi_blocks *blocks, int index);

struct mmpi_collective;
typedef void mmpi_round(struct mmpi_collective *c);

struct mmpi_collective {
  mmpi_round *round; /* the next to call; null at the end */
  MPI_Comm comm;
  int rank, size, root;
  int tag;
  struct mmpi_blocks send, receive;
  struct mmpi_op op;

  /* The algorithm's own. */
  int step;
  int done_items;
  char *packed;
  size_t *offsets;
  struct mmpi_data result, incoming;
  void *scratch[3];

  /* Called once, when the messages of this round are done. */
  mmpi_round *after_round;
  struct mmpi_data folded; /* what `incoming` is to be combined into */

  struct mmpi_request *messages; /* room for MMPI_MESSAGES_PER_ROUND, unless the algorithm supplies more */
  int message_count;
  int error;
};

/* Readies `c`, with no data and root 0. */
void mmpi_open_collective(struct mmpi_collective *c, MPI_Comm comm);

/* The same, for a program's arguments. */
int mmpi_open_checked(struct mmpi_collective *c, MPI_Comm comm, int root);
int mmpi_check_blocks(const struct mmpi_blocks *blocks, int count);

/* In place of a request: the collective is over when the call returns. */
#define MMPI_BLOCKING ((MPI_Request *)-1)

/* Runs the program's collective from the round `first` on. `bytes` is a size that all ranks must agree on, or
 * MMPI_NOT_COMPARED. */
int mmpi_launch(struct mmpi_collective *c, mmpi_round *first, int bytes, MPI_Request *request);

/* Runs one of the runtime's own to its end. */
int mmpi_run(struct mmpi_collective *c, mmpi_round *first);

void mmpi_send_to(struct mmpi_collective *c, int rank, struct mmpi_data data);
void mmpi_receive_from(struct mmpi_collective *c, int rank, struct mmpi_data data);

/* Copies this rank's own block, which is an error if it does not fit. */
void mmpi_copy_block(struct mmpi_collective *c, struct mmpi_data target, struct mmpi_data source);

/* Memory that lasts as long as the collective. */
void *mmpi_scratch(struct mmpi_collective *c, size_t bytes);

static inline void mmpi_go_to(struct mmpi_collective *c, mmpi_round *round, int step) {
  c->round = round;
  c->step = step;
}

/* Brings a rank from -size up to 2 * size into range. */
static inline int mmpi_wrap(const struct mmpi_collective *c, int rank) {
  return rank < 0 ? rank + c->size : rank >= c->size ? rank - c->size : rank;
}

/* In a binomial tree, places count from the root. The subtree at a place covers `span` places, if there are so many;
 * its parent is `span` lower, and its children are each smaller power of two higher. */
static inline int mmpi_place(const struct mmpi_collective *c) { return mmpi_wrap(c, c->rank - c->root); }
static inline int mmpi_rank_at(const struct mmpi_collective *c, int place) { return mmpi_wrap(c, place + c->root); }

static inline int mmpi_span(const struct mmpi_collective *c, int place) {
  return place > 0 ? place & -place : c->size > 1 ? 2 << (31 - __builtin_clz(c->size - 1)) : 1;
}

/* Blocking forms for the runtime's own use, in place. */
void mmpi_barrier(MPI_Comm comm);
void mmpi_broadcast(MPI_Comm comm, void *buffer, size_t bytes, int root);
void mmpi_allgather(MPI_Comm comm, void *buffer, size_t bytes_each);
void mmpi_allreduce(MPI_Comm comm, struct mmpi_data data, MPI_Op op);

#endif
