/* Pairs messages with receives, and moves their data. */
#include "channel.h"
#include <string.h>

struct mmpi_early {
  struct mm_transfers pull; /* first, so that its handler finds the record */
  struct mmpi_envelope envelope;
  int peer;
  struct mmpi_early *older, *newer; /* among all */
  struct mmpi_early *next;          /* in its bucket */
  void *copy;                       /* of its data, if there was room */
  struct mmpi_request *receive;     /* that waits for the copy to land */
};

/* Each list is oldest first. `last` means nothing while `first` is null. */
struct posted_list {
  struct mmpi_request *first, *last;
};
struct early_list {
  struct mmpi_early *first, *last;
};

static struct posted_list posted_by_peer[MMPI_BUCKETS], posted_for_any;
static unsigned receives_posted;

static struct early_list early_by_peer[MMPI_BUCKETS];
static struct mmpi_early *oldest_early, *newest_early;
static struct mmpi_pool early_pool;
static size_t early_bytes; /* with their records: what mpi.bufferBytes limits */
static bool refusing;

static inline struct posted_list *posted_list_for(int peer) {
  return peer == MPI_ANY_SOURCE ? &posted_for_any : &posted_by_peer[(unsigned)peer % MMPI_BUCKETS];
}

static inline struct early_list *early_list_for(int peer) { return &early_by_peer[(unsigned)peer % MMPI_BUCKETS]; }

static inline bool matches(const struct mmpi_request *receive, int peer, const struct mmpi_envelope *envelope) {
  return receive->context == envelope->context && (receive->tag == envelope->tag || receive->tag == MPI_ANY_TAG) &&
         (receive->peer == peer || receive->peer == MPI_ANY_SOURCE);
}

static inline void note_message(struct mmpi_request *receive, int peer, const struct mmpi_envelope *envelope) {
  receive->sender = peer;
  receive->sent_tag = envelope->tag;
  receive->sent_bytes = mmpi_bytes_in(envelope);
  receive->sent_priority = envelope->priority;
}

static inline void answer(int peer, const struct mmpi_envelope *envelope, enum mmpi_signal signal) {
  mmpi_signal_at(envelope->priority, peer, mmpi_handle_of(envelope) + signal);
}

static inline size_t bytes_to_keep(const struct mmpi_request *receive) {
  return mmpi_min(receive->sent_bytes, receive->bytes);
}

static inline void deliver_local(struct mmpi_request *receive, const void *packed) {
  const struct mmpi_data *data = &receive->data;
  size_t bytes = bytes_to_keep(receive);
  if (bytes == 4 && mmpi_is_dense(data)) memcpy(mmpi_start_of(data), packed, 4);
  else if (bytes == 8 && mmpi_is_dense(data)) memcpy(mmpi_start_of(data), packed, 8);
  else if (bytes > 0) mmpi_unpack(data, packed, bytes);
  mmpi_complete(receive);
}

static void data_landed(struct mm_transfers *pull, int peer) {
  struct mmpi_request *receive = (struct mmpi_request *)pull;
  if (pull->pending > 0) return;
  mmpi_signal_at(receive->sent_priority, peer, receive->handle + MMPI_RELEASED);
  if (receive->staging) {
    mmpi_unpack(&receive->data, receive->staging, bytes_to_keep(receive));
    mmpi_free(receive->staging);
  }
  mmpi_complete(receive);
}

static MMPI_OUT_OF_LINE void deliver_remote(struct mmpi_request *receive, int peer,
                                            const struct mmpi_envelope *envelope) {
  size_t bytes = bytes_to_keep(receive);
  receive->pull = (struct mm_transfers){.landed = data_landed};
  receive->handle = mmpi_handle_of(envelope);
  receive->staging = mmpi_is_dense(&receive->data) ? NULL : mmpi_allocate(bytes);
  void *target = receive->staging ? receive->staging : mmpi_start_of(&receive->data);
  if (bytes > 0) mmpi_get_at(envelope->priority, &receive->pull, peer, envelope->address, target, bytes);
  else data_landed(&receive->pull, peer);
}

static inline void deliver(struct mmpi_request *receive, int peer, const struct mmpi_envelope *envelope) {
  note_message(receive, peer, envelope);
  if (mmpi_is_inline(envelope)) deliver_local(receive, envelope->words);
  else deliver_remote(receive, peer, envelope);
}

static void discard_early(struct mmpi_early *early) {
  if (early->copy) {
    early_bytes -= early->envelope.bytes;
    mmpi_free(early->copy);
  }
  early_bytes -= sizeof *early;
  mmpi_pool_give(&early_pool, early);
}

void mmpi_receive_early(struct mmpi_request *receive, struct mmpi_early *early) {
  if (early->pull.pending > 0) {
    early->receive = receive;
    return;
  }
  if (early->copy) {
    note_message(receive, early->peer, &early->envelope);
    deliver_local(receive, early->copy);
  } else {
    deliver(receive, early->peer, &early->envelope);
  }
  discard_early(early);
}

static void copy_landed(struct mm_transfers *pull, int peer) {
  struct mmpi_early *early = (struct mmpi_early *)pull;
  if (pull->pending > 0) return;
  answer(peer, &early->envelope, MMPI_RELEASED);
  if (early->receive) mmpi_receive_early(early->receive, early);
}

static inline void keep_early(int peer, const struct mmpi_envelope *envelope) {
  struct mmpi_early *early = mmpi_pool_take(&early_pool, sizeof *early);
  *early = (struct mmpi_early){.pull.landed = copy_landed, .envelope = *envelope, .peer = peer, .older = newest_early};
  early_bytes += sizeof *early;
  *(newest_early ? &newest_early->newer : &oldest_early) = early;
  newest_early = early;
  struct early_list *list = early_list_for(peer);
  *(list->first ? &list->last->next : &list->first) = early;
  list->last = early;

  if (envelope->form != MMPI_EAGER || early_bytes + envelope->bytes > mmpi.buffer_bytes) return;
  early->copy = mmpi_try_allocate(envelope->bytes);
  if (!early->copy) return;
  early_bytes += envelope->bytes;
  mmpi_get_at(envelope->priority, &early->pull, peer, envelope->address, early->copy, envelope->bytes);
}

void mmpi_reserve_early(struct mmpi_early *early) {
  *(early->older ? &early->older->newer : &oldest_early) = early->newer;
  *(early->newer ? &early->newer->older : &newest_early) = early->older;
  struct early_list *list = early_list_for(early->peer);
  struct mmpi_early *before = NULL;
  for (struct mmpi_early *other = list->first; other != early; other = other->next) before = other;
  *(before ? &before->next : &list->first) = early->next;
  if (list->last == early) list->last = before;
  mmpi_resume_channel(early->peer);
}

/* If there is none, the message may be behind an envelope that is held, so those channels have to go on. */
static inline struct mmpi_early *find_early(const struct mmpi_request *receive) {
  if (!oldest_early) return NULL;
  if (receive->peer != MPI_ANY_SOURCE) {
    for (struct mmpi_early *early = early_list_for(receive->peer)->first; early; early = early->next) {
      if (matches(receive, early->peer, &early->envelope)) return early;
    }
    mmpi_resume_channel(receive->peer);
    return NULL;
  }
  for (struct mmpi_early *early = oldest_early; early; early = early->newer) {
    if (matches(receive, early->peer, &early->envelope)) return early;
  }
  for (struct mmpi_early *early = oldest_early; early; early = early->newer) mmpi_resume_channel(early->peer);
  return NULL;
}

struct mmpi_early *mmpi_find_early(struct mmpi_request *receive) {
  struct mmpi_early *early = find_early(receive);
  if (early) note_message(receive, early->peer, &early->envelope);
  return early;
}

void mmpi_start_receive(struct mmpi_request *receive) {
  if (receive->peer == MPI_PROC_NULL) {
    receive->sent_bytes = 0;
    mmpi_complete(receive);
    return;
  }
  struct mmpi_early *early = find_early(receive);
  if (early) {
    mmpi_reserve_early(early);
    mmpi_receive_early(receive, early);
    return;
  }
  struct posted_list *list = posted_list_for(receive->peer);
  receive->posted_order = receives_posted++;
  receive->next = NULL;
  *(list->first ? &list->last->next : &list->first) = receive;
  list->last = receive;
}

/* A posted receive, and the one before it in its list. */
struct posting {
  struct mmpi_request *receive, *before;
};

static inline struct posting find_posted(struct posted_list *list, int peer, const struct mmpi_envelope *envelope) {
  struct posting at = {list->first, NULL};
  while (at.receive && !matches(at.receive, peer, envelope)) at = (struct posting){at.receive->next, at.receive};
  return at;
}

static inline void unlink_posted(struct posted_list *list, struct posting at) {
  *(at.before ? &at.before->next : &list->first) = at.receive->next;
  if (!at.receive->next) list->last = at.before;
}

bool mmpi_withdraw_receive(struct mmpi_request *receive) {
  struct posted_list *list = posted_list_for(receive->peer);
  struct posting at = {list->first, NULL};
  while (at.receive && at.receive != receive) at = (struct posting){at.receive->next, at.receive};
  if (at.receive) unlink_posted(list, at);
  return at.receive != NULL;
}

/* Whether a receive is posted that a later message from this peer could match. */
static bool is_awaited(int peer) {
  struct mmpi_request *receive = posted_list_for(peer)->first;
  while (receive && receive->peer != peer) receive = receive->next;
  return receive || posted_for_any.first;
}

static void refuse_early(struct mmpi_early *early) {
  answer(early->peer, &early->envelope, MMPI_REFUSED);
  mmpi_reserve_early(early);
  discard_early(early);
}

/* Under --check the program's messages all wait for a signal, so each can be refused. */
void mmpi_refuse_messages(void) {
  refusing = true;
  for (struct mmpi_early *early = oldest_early, *newer; early; early = newer) {
    newer = early->newer;
    if (!(early->envelope.context & MMPI_RUNTIME_CONTEXT)) refuse_early(early);
  }
}

/* It is too late once the data has been asked for. */
static void cancel_early(int peer, const char *handle) {
  for (struct mmpi_early *early = early_list_for(peer)->first; early; early = early->next) {
    if (early->peer != peer || mmpi_handle_of(&early->envelope) != handle) continue;
    if (mmpi_is_inline(&early->envelope) || early->copy) continue;
    refuse_early(early);
    return;
  }
}

static MMPI_OUT_OF_LINE bool accept_early(int peer, const struct mmpi_envelope *envelope) {
  if (envelope->context == MMPI_CANCEL_CONTEXT) {
    cancel_early(peer, (char *)envelope->tag);
    answer(peer, envelope, MMPI_RELEASED);
    return true;
  }
  if (refusing && !(envelope->context & MMPI_RUNTIME_CONTEXT)) {
    answer(peer, envelope, MMPI_REFUSED);
    return true;
  }
  keep_early(peer, envelope);
  return early_bytes <= mmpi.buffer_bytes || is_awaited(peer) || mmpi_never_holds;
}

bool mmpi_accept_envelope(int peer, const struct mmpi_envelope *envelope) {
  struct posted_list *list = &posted_by_peer[(unsigned)peer % MMPI_BUCKETS];
  struct posting at = find_posted(list, peer, envelope);
  if (posted_for_any.first) {
    struct posting any = find_posted(&posted_for_any, peer, envelope);
    if (any.receive && (!at.receive || (int)(any.receive->posted_order - at.receive->posted_order) < 0)) {
      list = &posted_for_any;
      at = any;
    }
  }
  if (!at.receive) return accept_early(peer, envelope);
  unlink_posted(list, at);
  deliver(at.receive, peer, envelope);
  return true;
}
