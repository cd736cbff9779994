/* The sending end of the channels. */
#include "channel.h"
#include <string.h>

/* A burst rings for this many envelopes that are not yet taken. The rest are announced by `more`. */
enum { DOORBELLS_PER_PEER = 4 };

/* A patient send is copied only up to this size. */
enum { PATIENT_COPY_BYTES = 64 };

/* A message that the receiver is not done with. Its address is its handle. */
struct message {
  struct mmpi_envelope successor; /* the next envelope of the burst, which the receiver gets from here */
  struct mmpi_envelope envelope;
  struct message *previous;     /* the one that holds this one's envelope, until that is taken */
  struct message *next_open;    /* in `open_bursts` */
  struct mmpi_request *request; /* completes when the data is not needed any more; null if the data was copied */
  void *copy;
  uint16_t peer;
  uint8_t holds; /* signals to come before it can go: TAKEN for itself and for its successor, and RELEASED */
};

static struct mmpi_pool message_pool;
static unsigned messages_out;

/* Of the messages whose sends have returned, with their records: what mpi.bufferBytes limits. */
static size_t buffered_bytes;

/* The last message of each burst that has not been taken to its end. */
static struct message *open_bursts[MMPI_BUCKETS];

static inline struct message **find_burst(int peer) {
  struct message **link = &open_bursts[(unsigned)peer % MMPI_BUCKETS];
  while (*link && (*link)->peer != peer) link = &(*link)->next_open;
  return link;
}

static inline size_t cost_of_buffering(size_t bytes) { return sizeof(struct message) + bytes; }

static inline bool pool_has_room(size_t bytes) {
  return buffered_bytes + cost_of_buffering(bytes) <= mmpi.buffer_bytes;
}

static inline void drop_hold(struct message *message) {
  if (--message->holds > 0) return;
  if (!message->request) buffered_bytes -= cost_of_buffering(mmpi_bytes_in(&message->envelope));
  void *copy = message->copy;
  mmpi_pool_give(&message_pool, message);
  messages_out--;
  if (copy) mmpi_free(copy);
}

bool mmpi_has_messages_out(void) { return messages_out > 0; }

static inline char *doorbell_of(int peer) {
  return (char *)&mmpi_peers[mmpi_own_rank] + MMPI_DOORBELL_OFFSET + mmpi_peers[peer].burst_out;
}

static MMPI_OUT_OF_LINE void call_urgently(int peer, uint8_t priority, bool rings) {
  unsigned flags = (rings ? MMPI_CALL_RINGS : 0) | (mmpi_peers[peer].burst_out ? MMPI_CALL_BURST : 0);
  mmpi_signal(peer, (char *)(MMPI_URGENT_CALL | flags | priority));
}

static inline void start_burst(struct message *message, int peer) {
  MM_NIC_PEER = peer;
  MM_NIC_REMOTE = (unsigned)&mmpi_peers[mmpi_own_rank].mailbox;
  MM_NIC_LOCAL = (unsigned)&message->envelope;
  mm_command(MM_NIC_PUT | MM_NIC_NOTIFY_PEER | sizeof message->envelope);
  mmpi_peers[peer].burst_out ^= 1;
}

static void extend_burst(struct message *last, struct message *message) {
  int untaken = 0;
  for (struct message *earlier = last; earlier && untaken < DOORBELLS_PER_PEER; earlier = earlier->previous) untaken++;
  last->successor = message->envelope;
  last->holds++;
  message->previous = last;
  /* The NIC may read `more` at any moment, and the successor must be there by then. */
  __asm__ volatile("" ::: "memory");
  bool rings = untaken < DOORBELLS_PER_PEER;
  if (message->envelope.priority > 0) call_urgently(message->peer, message->envelope.priority, rings);
  else if (rings) mmpi_signal(message->peer, doorbell_of(message->peer));
  if (!rings) last->previous->successor.link += MMPI_MORE;
}

static void hear_taken(struct message *message, bool saw_more) {
  struct message *previous = message->previous;
  if (previous) {
    if (mmpi_has_more(&previous->successor) && !saw_more) {
      mmpi_signal_at(message->successor.priority, message->peer, doorbell_of(message->peer));
    }
    message->previous = NULL;
    drop_hold(previous);
  }
  struct message **link = find_burst(message->peer);
  if (*link == message) *link = message->next_open;
  if (message->request && mmpi_is_inline(&message->envelope)) mmpi_complete(message->request);
}

static void hear_refusal(struct mmpi_request *request) {
  if (request->is_cancelling) {
    request->cancelled = true;
    return;
  }
  mmpi_warn("the message that %s at " MM_PLACE_FORMAT " sent to rank %d with tag %d was never received", request->call,
            (unsigned)request->caller, request->peer, request->tag);
}

void mmpi_hear_signal(char *address) {
  enum mmpi_signal signal = (uintptr_t)address % MMPI_SIGNALS;
  struct message *message = (struct message *)(address - signal);
  if (signal == MMPI_TAKEN || signal == MMPI_TAKEN_WITH_MORE) {
    hear_taken(message, signal == MMPI_TAKEN_WITH_MORE);
  } else if (message->request) {
    if (signal == MMPI_REFUSED) hear_refusal(message->request);
    mmpi_complete(message->request);
  }
  drop_hold(message);
}

static inline struct message *make_message(const struct mmpi_request *request) {
  struct message *message = mmpi_pool_take(&message_pool, sizeof *message);
  message->envelope.tag = request->tag;
  message->envelope.context = request->context;
  message->envelope.priority = mmpi_own_priority();
  message->envelope.link = (char *)message;
  message->previous = NULL;
  message->copy = NULL;
  message->peer = request->peer;
  message->holds = 1;
  return message;
}

static inline void enclose_data(struct mmpi_envelope *envelope, const struct mmpi_data *data, size_t bytes) {
  envelope->form = bytes;
  if (bytes == 4 && mmpi_is_dense(data)) memcpy(envelope->words, mmpi_start_of(data), 4);
  else if (bytes == 8 && mmpi_is_dense(data)) memcpy(envelope->words, mmpi_start_of(data), 8);
  else if (bytes > 0) mmpi_pack(data, envelope->words);
}

/* Says where the receiver can get the data. Returns whether that is a copy in the pool. */
static inline bool offer_data(struct message *message, const struct mmpi_request *request, bool may_buffer) {
  const struct mmpi_data *data = &request->data;
  if (may_buffer) message->copy = mmpi_try_allocate(request->bytes);
  bool buffered = message->copy != NULL;
  if (!buffered && !mmpi_is_dense(data)) message->copy = mmpi_allocate(request->bytes);
  if (message->copy) mmpi_pack(data, message->copy);
  message->envelope.bytes = request->bytes;
  message->envelope.address = message->copy ? message->copy : mmpi_start_of(data);
  message->holds++;
  return buffered;
}

/* Makes the message the last of its burst. If it is buffered, its send is over. */
static inline void file_message(struct message **link, struct message *message, struct mmpi_request *request,
                                bool buffered) {
  message->next_open = *link ? (*link)->next_open : NULL;
  *link = message;
  messages_out++;
  message->request = buffered ? NULL : request;
  request->handle = (char *)message;
  if (!buffered) return;
  buffered_bytes += cost_of_buffering(request->bytes);
  mmpi_complete(request);
}

static inline bool is_eager(const struct mmpi_request *request) {
  return request->kind != MMPI_SYNCHRONOUS_SEND && request->bytes <= mmpi.eager_bytes && mmpi.eager_bytes > 0;
}

static MMPI_OUT_OF_LINE void send_any_message(struct mmpi_request *request) {
  if (request->peer == MPI_PROC_NULL) {
    mmpi_complete(request);
    return;
  }
  size_t bytes = request->bytes;
  bool eager = is_eager(request);
  bool wants_buffer = eager && (request->kind == MMPI_STANDARD_SEND || bytes <= PATIENT_COPY_BYTES);
  request->is_cancelling = false;
  if (wants_buffer && !pool_has_room(bytes)) mm_drain_events(); /* signals that have come may make room */
  bool buffered = wants_buffer && pool_has_room(bytes);
  struct message *message = make_message(request);
  if (eager && bytes <= MMPI_INLINE_BYTES) {
    enclose_data(&message->envelope, &request->data, bytes);
  } else {
    message->envelope.form = eager ? MMPI_EAGER : MMPI_RENDEZVOUS;
    buffered = offer_data(message, request, buffered);
  }
  /* After the copy, which takes long enough for the receiver to reach the end of a chain and miss a `more`. */
  if (*find_burst(request->peer)) mm_drain_events();
  struct message **link = find_burst(request->peer);
  if (*link) extend_burst(*link, message);
  else start_burst(message, request->peer);
  file_message(link, message, request, buffered);
}

void mmpi_start_send(struct mmpi_request *request) {
  /* The commonest case, a word or two for a quiet channel, has a short way of its own. */
  int peer = request->peer;
  struct message **link = &open_bursts[(unsigned)peer % MMPI_BUCKETS];
  if (request->bytes > MMPI_INLINE_BYTES || *link || peer == MPI_PROC_NULL || !is_eager(request) ||
      !pool_has_room(request->bytes)) {
    send_any_message(request);
    return;
  }
  struct message *message = make_message(request);
  enclose_data(&message->envelope, &request->data, request->bytes);
  start_burst(message, peer);
  file_message(link, message, request, true);
}
