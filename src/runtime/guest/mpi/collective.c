/* Drives the rounds of a collective, in the calling function or in the background. */
#include "collective.h"

struct mmpi_data mmpi_block(const struct mmpi_blocks *blocks, int index) {
  const struct mmpi_data *first = &blocks->first;
  if (!blocks->counts) return mmpi_slice(first, index * first->count, first->count);
  if (!blocks->types) return mmpi_slice(first, blocks->displacements[index], blocks->counts[index]);
  int count = blocks->counts[index];
  return (struct mmpi_data){first->base + blocks->displacements[index], count, count ? blocks->types[index] : MPI_BYTE};
}

int mmpi_check_blocks(const struct mmpi_blocks *blocks, int count) {
  if (!blocks->counts) return mmpi_check_data(&blocks->first);
  MMPI_REQUIRE(blocks->displacements, MPI_ERR_ARG, "the displacements are a null pointer");
  MMPI_TRY(mmpi_check_type(blocks->first.type));
  for (int i = 0; i < count; i++) {
    struct mmpi_data block = mmpi_block(blocks, i);
    MMPI_TRY(mmpi_check_data(&block));
  }
  return MPI_SUCCESS;
}

void mmpi_open_collective(struct mmpi_collective *c, MPI_Comm comm) {
  c->comm = comm;
  c->rank = comm->rank;
  c->size = comm->group->size;
  c->root = 0;
  c->send = c->receive = (struct mmpi_blocks){.first = mmpi_bytes(NULL, 0)};
  c->op.name = NULL;
  c->step = c->done_items = 0;
  c->scratch[0] = c->scratch[1] = c->scratch[2] = NULL;
  c->after_round = NULL;
  c->error = MPI_SUCCESS;
}

int mmpi_open_checked(struct mmpi_collective *c, MPI_Comm comm, int root) {
  MMPI_TRY(mmpi_check_intracomm(comm));
  mmpi_open_collective(c, comm);
  MMPI_REQUIRE(root >= 0 && root < c->size, MPI_ERR_ROOT, "the root is %d in a communicator of %d", root, c->size);
  c->root = root;
  return MPI_SUCCESS;
}

void *mmpi_scratch(struct mmpi_collective *c, size_t bytes) {
  void **slot = c->scratch;
  while (*slot) slot++;
  return *slot = mmpi_allocate(bytes);
}

static void free_scratch(struct mmpi_collective *c) {
  for (size_t i = 0; i < sizeof c->scratch / sizeof *c->scratch && c->scratch[i]; i++) mmpi_free(c->scratch[i]);
}

static inline struct mmpi_request *add_message(struct mmpi_collective *c, enum mmpi_request_kind kind, int rank,
                                               const struct mmpi_data *data) {
  struct mmpi_request *message = &c->messages[c->message_count++];
  mmpi_describe(message, kind, data, rank, c->tag, c->comm);
  message->context |= MMPI_RUNTIME_CONTEXT;
  return message;
}

void mmpi_send_to(struct mmpi_collective *c, int rank, struct mmpi_data data) {
  mmpi_start_send(add_message(c, MMPI_PATIENT_SEND, rank, &data));
}

void mmpi_receive_from(struct mmpi_collective *c, int rank, struct mmpi_data data) {
  mmpi_start_receive(add_message(c, MMPI_RECEIVE, rank, &data));
}

static void note_truncation(struct mmpi_collective *c, int sender, size_t sent_bytes, size_t room) {
  if (c->error != MPI_SUCCESS) return;
  MPI_Comm interrupted = mmpi.error_comm;
  mmpi.error_comm = c->comm;
  c->error = mmpi_error(MPI_ERR_TRUNCATE, "rank %d sent %u bytes where this rank expects %u: the counts do not match",
                        sender, sent_bytes, room);
  mmpi.error_comm = interrupted;
}

void mmpi_copy_block(struct mmpi_collective *c, struct mmpi_data target, struct mmpi_data source) {
  if (mmpi_size_of(&source) > mmpi_size_of(&target)) {
    note_truncation(c, mmpi_world_rank(c->comm->group, c->rank), mmpi_size_of(&source), mmpi_size_of(&target));
  }
  mmpi_copy(&target, &source);
}

static inline void end_round(struct mmpi_collective *c) {
  for (struct mmpi_request *message = c->messages; message < c->messages + c->message_count; message++) {
    if (mmpi_was_truncated(message)) {
      note_truncation(c, message->sender, message->sent_bytes, message->bytes);
    }
  }
  c->message_count = 0;
  mmpi_round *after_round = c->after_round;
  c->after_round = NULL;
  if (after_round) after_round(c);
}

/* Each collective has a tag of its own, so that several can be under way on one communicator. */
static inline void begin(struct mmpi_collective *c, mmpi_round *first, struct mmpi_request *messages) {
  c->tag = c->comm->collectives;
  c->comm->collectives = (c->tag + 1u) & INT_MAX;
  c->round = first;
  c->messages = messages;
  c->message_count = 0;
}

int mmpi_run(struct mmpi_collective *c, mmpi_round *first) {
  struct mmpi_request messages[MMPI_MESSAGES_PER_ROUND];
  begin(c, first, messages);
  while (c->round) {
    c->round(c);
    if (c->message_count == 0 && !c->after_round) continue;
    for (int i = 0; i < c->message_count; i++) mmpi_wait(&c->messages[i]);
    end_round(c);
  }
  free_scratch(c);
  return c->error;
}

struct background {
  struct mmpi_collective collective;
  struct mmpi_request messages[MMPI_MESSAGES_PER_ROUND];
  MPI_Request request;
  uint8_t priority; /* that the rank had when it began */
};

static void advance(struct background *work);

static void message_finished(struct mmpi_request *message) {
  struct background *work = message->owner;
  unsigned own_tag = mmpi_take_on_priority(work->priority);
  advance(work);
  MM_NIC_TAG = own_tag;
}

/* Runs rounds until one has to wait, and then asks to be called again. */
static void advance(struct background *work) {
  struct mmpi_collective *c = &work->collective;
  for (;;) {
    for (struct mmpi_request *message = c->messages; message < c->messages + c->message_count; message++) {
      if (message->done) continue;
      message->owner = work;
      message->finished = message_finished;
      work->request->peer = message->peer;
      return;
    }
    end_round(c);
    if (!c->round) break;
    c->round(c);
  }
  free_scratch(c);
  mmpi_release_type(c->send.first.type);
  mmpi_release_type(c->receive.first.type);
  work->request->error = c->error;
  mmpi_complete(work->request);
  mmpi.background--;
  mmpi_free(work);
}

static int start_in_background(const struct mmpi_collective *c, mmpi_round *first, MPI_Request *request) {
  MMPI_REQUIRE_POINTER(request);
  struct background *work = mmpi_allocate(sizeof *work);
  work->collective = *c;
  work->priority = mmpi_own_priority();
  work->request = *request = mmpi_hold_other_work(c->comm);
  mmpi_retain_type(c->send.first.type);
  mmpi_retain_type(c->receive.first.type);
  mmpi.background++;
  begin(&work->collective, first, work->messages);
  advance(work);
  return MPI_SUCCESS;
}

int mmpi_launch(struct mmpi_collective *c, mmpi_round *first, int bytes, MPI_Request *request) {
  if (request != MMPI_BLOCKING) return start_in_background(c, first, request);
  if (mmpi.checking) mmpi_check_collective(c->comm, c->root, c->op.name ? &c->op : NULL, bytes);
  return mmpi_run(c, first);
}
