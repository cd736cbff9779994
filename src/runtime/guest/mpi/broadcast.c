/* Broadcast: down a binomial tree, or, for long data, in segments down a binary tree whose levels all work at once. */
#include "collective.h"

enum { SEGMENT_BYTES = 4096, PIPELINE_FROM_BYTES = 16384, PIPELINE_FROM_RANKS = 8 };

/* One child in a round, the farthest first: the NIC would share its link between two, and delay both subtrees. */
static void send_to_child(struct mmpi_collective *c) {
  int child = mmpi_place(c) + c->step;
  if (c->step > 0 && child < c->size) mmpi_send_to(c, mmpi_rank_at(c, child), c->receive.first);
  c->step /= 2;
  if (c->step == 0) c->round = NULL;
}

static void receive_from_parent(struct mmpi_collective *c) {
  int place = mmpi_place(c), span = mmpi_span(c, place);
  if (place > 0) mmpi_receive_from(c, mmpi_rank_at(c, place - span), c->receive.first);
  mmpi_go_to(c, send_to_child, span / 2);
}

/* A subtree of the binary tree covers a range of places. The first is its root, and its children halve the rest. */
struct family {
  int parent, left, right, end;
};

static struct family family_of(int place, int size) {
  int parent = -1, first = 0, end = size;
  for (;;) {
    int middle = (first + 1 + end + 1) / 2;
    if (first == place) return (struct family){parent, first + 1, middle, end};
    parent = first;
    if (place < middle) first++, end = middle;
    else first = middle;
  }
}

static struct mmpi_data segment(const struct mmpi_collective *c, int index) {
  int start = index * SEGMENT_BYTES;
  return mmpi_bytes(c->packed + start, mmpi_min(SEGMENT_BYTES, mmpi_size_of(&c->receive.first) - start));
}

static void pass_segment(struct mmpi_collective *c) {
  const struct mmpi_data *data = &c->receive.first;
  int segments = (mmpi_size_of(data) + SEGMENT_BYTES - 1) / SEGMENT_BYTES, index = c->step++;
  struct family family = family_of(mmpi_place(c), c->size);
  if (index < segments && family.parent >= 0) mmpi_receive_from(c, mmpi_rank_at(c, family.parent), segment(c, index));
  if (index > 0 && family.left < family.end) mmpi_send_to(c, mmpi_rank_at(c, family.left), segment(c, index - 1));
  if (index > 0 && family.right < family.end) mmpi_send_to(c, mmpi_rank_at(c, family.right), segment(c, index - 1));
  if (index < segments) return;
  if (!mmpi_is_dense(data) && c->rank != c->root) mmpi_unpack(data, c->packed, mmpi_size_of(data));
  c->round = NULL;
}

static void start_pipeline(struct mmpi_collective *c) {
  const struct mmpi_data *data = &c->receive.first;
  c->packed = mmpi_is_dense(data) ? mmpi_start_of(data) : mmpi_scratch(c, mmpi_size_of(data));
  if (!mmpi_is_dense(data) && c->rank == c->root) mmpi_pack(data, c->packed);
  mmpi_go_to(c, pass_segment, 0);
}

static mmpi_round *first_round(const struct mmpi_collective *c) {
  bool is_long = mmpi_size_of(&c->receive.first) >= PIPELINE_FROM_BYTES && c->size >= PIPELINE_FROM_RANKS;
  return is_long ? start_pipeline : receive_from_parent;
}

void mmpi_broadcast(MPI_Comm comm, void *buffer, size_t bytes, int root) {
  struct mmpi_collective c;
  mmpi_open_collective(&c, comm);
  c.root = root;
  c.receive.first = mmpi_bytes(buffer, bytes);
  mmpi_run(&c, first_round(&c));
}

static int broadcast(struct mmpi_data data, int root, MPI_Comm comm, MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, root));
  MMPI_TRY(mmpi_check_data(&data));
  c.receive.first = data;
  return mmpi_launch(&c, first_round(&c), mmpi_size_of(&data), request);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return broadcast(mmpi_items(buffer, count, datatype), root, comm, MMPI_BLOCKING);
}

int MPI_Ibcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return broadcast(mmpi_items(buffer, count, datatype), root, comm, request);
}
