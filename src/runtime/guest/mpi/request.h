/* Sends and receives in progress. */
#ifndef MMPI_REQUEST_H
#define MMPI_REQUEST_H

#include "comm.h"
#include "datatype.h"
#include <manymips/dma.h>
#include <manymips/nic.h>

enum mmpi_request_kind {
  MMPI_RECEIVE,
  MMPI_OTHER_WORK,
  MMPI_SYNCHRONOUS_SEND,
  MMPI_STANDARD_SEND,
  /* A standard send whose caller stays in MPI for other ranks' sake anyway. Copying any but the shortest data would
   * take longer than waiting for the receiver to get it. */
  MMPI_PATIENT_SEND,
};

struct mmpi_request {
  struct mm_transfers pull; /* first, so that its handler finds the request */

  /* What is asked for. */
  struct mmpi_data data;
  size_t bytes; /* of `data` */
  int peer;     /* a world rank, MPI_ANY_SOURCE or MPI_PROC_NULL */
  int tag;
  uint16_t context;
  uint8_t kind;
  bool done;
  bool is_cancelling;
  uint8_t sent_priority; /* of the message that a receive got */
  /* Called after completion, outside any event handler, so it may start more requests. */
  void (*finished)(struct mmpi_request *request);
  void *owner; /* for the use of `finished` */

  /* What a receive got. `sent_bytes` may be more than `data` had room for. */
  int sender;
  int sent_tag;
  size_t sent_bytes;

  struct mmpi_request *next; /* among posted receives, or among those whose `finished` is due */
  unsigned posted_order;
  char *handle;  /* of the message, while its data is being got or offered */
  void *staging; /* the packed form of data that is not dense */

  /* The rest is set only in requests that the program holds. */
  enum mmpi_magic magic;
  MPI_Comm comm;
  bool active, persistent, cancelled;
  int error;
  int (*start)(struct mmpi_request *request);
  const char *call;
  void *caller;
  struct mmpi_request *next_held;
};

static inline uint8_t mmpi_own_priority(void) { return MM_NIC_TAG; }

/* For work on behalf of a message. Returns what to put back in MM_NIC_TAG afterwards. */
static inline unsigned mmpi_take_on_priority(uint8_t priority) {
  unsigned own_tag = MM_NIC_TAG;
  /* As a bit field, the change is one instruction. */
  union {
    unsigned word;
    unsigned priority : 8;
  } tag = {own_tag};
  tag.priority = priority;
  MM_NIC_TAG = tag.word;
  return own_tag;
}

static inline void mmpi_set_data(struct mmpi_request *request, struct mmpi_data data) {
  request->data = data;
  request->bytes = mmpi_size_of(&data);
}

/* `rank` is one of comm's peers, or a wildcard. The caller may change `context` and `finished` afterwards. */
static inline void mmpi_describe(struct mmpi_request *request, enum mmpi_request_kind kind,
                                 const struct mmpi_data *data, int rank, int tag, MPI_Comm comm) {
  mmpi_set_data(request, *data);
  request->peer = rank >= 0 ? mmpi_world_rank(comm->peers, rank) : rank;
  request->tag = tag;
  request->context = comm->context;
  request->kind = kind;
  request->done = false;
  request->finished = NULL;
}

/* Checks a program's arguments, and describes the request. */
static inline int mmpi_describe_checked(struct mmpi_request *request, enum mmpi_request_kind kind,
                                        const struct mmpi_data *data, int rank, int tag, MPI_Comm comm) {
  bool receives = kind == MMPI_RECEIVE;
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(mmpi_check_data(data));
  MMPI_REQUIRE((unsigned)rank < (unsigned)comm->peers->size || rank == MPI_PROC_NULL ||
                   (receives && rank == MPI_ANY_SOURCE),
               MPI_ERR_RANK, "there is no rank %d in a communicator of %d", rank, comm->peers->size);
  MMPI_REQUIRE(tag >= 0 || (receives && tag == MPI_ANY_TAG), MPI_ERR_TAG, "the tag is %d", tag);
  if (!receives && mmpi.checking) kind = MMPI_SYNCHRONOUS_SEND;
  mmpi_describe(request, kind, data, rank, tag, comm);
  return MPI_SUCCESS;
}

/* The request must stay in place until it is done. */
void mmpi_start_send(struct mmpi_request *request);
void mmpi_start_receive(struct mmpi_request *request);

/* Withdraws a receive that has not been matched, and returns whether it could. It is then not done. */
bool mmpi_withdraw_receive(struct mmpi_request *request);

void mmpi_queue_finished(struct mmpi_request *request);

static inline void mmpi_complete(struct mmpi_request *request) {
  request->done = true;
  if (request->finished) mmpi_queue_finished(request);
}

/* Tells reports what this rank is waiting for. */
void mmpi_record_wait(const struct mmpi_request *request);

void mmpi_await(struct mmpi_request *request);

static inline void mmpi_wait(struct mmpi_request *request) {
  if (!request->done) mmpi_await(request);
}

static inline bool mmpi_was_truncated(const struct mmpi_request *request) {
  return request->kind == MMPI_RECEIVE && request->sent_bytes > request->bytes;
}

/* Fills in the status of a receive that is done, and raises its error if it has one. */
int mmpi_report_receive(const struct mmpi_request *request, MPI_Comm comm, MPI_Status *status);

/* Blocking messages of the runtime's own. Either rank may be MPI_PROC_NULL. */
void mmpi_exchange(MPI_Comm comm, int tag, const struct mmpi_data *out, int to, const struct mmpi_data *in, int from);

/* Tags in the runtime's context. Collectives count up from 0. */
enum {
  MMPI_CHECK_TAG = -2,
  MMPI_LEADERS_TAG = -3,
  MMPI_GROUP_TAG = -4,
  MMPI_WINDOW_TAGS = -5, /* and below */
};

/* A copy of a described request that the program can hold. It is inactive, and keeps its communicator and type alive.
 */
MPI_Request mmpi_hold_request(const struct mmpi_request *described, MPI_Comm comm);
void mmpi_release_request(MPI_Request request);

/* An active request that the program holds, for work other than one message. mmpi_complete ends it. */
MPI_Request mmpi_hold_other_work(MPI_Comm comm);

/* Under --check, every request that the program holds, newest first. */
extern MPI_Request mmpi_held_requests;

/* A message that came before its receive. */
struct mmpi_early;

/* Finds the message that a described receive would get, and fills in what it would get. Null if there is none yet. */
struct mmpi_early *mmpi_find_early(struct mmpi_request *request);

/* After the first, only the second can receive the message. */
void mmpi_reserve_early(struct mmpi_early *early);
void mmpi_receive_early(struct mmpi_request *request, struct mmpi_early *early);

/* From now on, tells the senders of the program's messages that nobody will receive them. */
void mmpi_refuse_messages(void);

/* The emulator reads these fields to draw the arrows of a trace, also in programs that were built long ago. */
_Static_assert(offsetof(struct mmpi_request, bytes) == 20 && offsetof(struct mmpi_request, peer) == 24 &&
                   offsetof(struct mmpi_request, tag) == 28 && offsetof(struct mmpi_request, context) == 32,
               "see debug/traces/messages.ts");

#endif
