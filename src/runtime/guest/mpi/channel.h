/* The ordered stream of envelopes from one rank to another. docs/mpi.md has the protocol and its reasons.
 *
 * Each rank reserves one mailbox for each peer. A sender whose last envelope has been taken puts the next one straight
 * into its mailbox, which starts a burst. Until the whole burst has been taken it chains further envelopes in its own
 * memory, and the receiver gets them one by one. Data that does not fit an envelope is always got by the receiver. So
 * nothing lands unasked outside a mailbox, order needs no numbering, and a sender that has left MPI holds up nobody.
 *
 * A chained envelope is announced exactly once: by a doorbell, or, so that a flood does not grow the receiver's event
 * queue, by the `more` flag of the envelope before it. If the receiver got that one too early to see the flag, its
 * acknowledgement says so, and the sender rings after all.
 *
 * An envelope holds its message's priority, which the receiver takes on for what it sends about that message. It cannot
 * know that of a chained envelope before it has got it, so the sender tells it in an urgent call. */
#ifndef MMPI_CHANNEL_H
#define MMPI_CHANNEL_H

#include "../dma/events.h"
#include "request.h"

enum { MMPI_INLINE_BYTES = 8 };

/* Smaller values of `form` are the length of data that the envelope itself holds. */
enum {
  MMPI_EAGER = MMPI_INLINE_BYTES + 1, /* the receiver may get the data before it has a receive for it */
  MMPI_RENDEZVOUS,                    /* it may not */
};

/* One packet, at the default packet length. */
struct mmpi_envelope {
  int tag;
  uint16_t context;
  uint8_t form;
  uint8_t priority;
  char *link; /* the message's handle, plus the flag MMPI_MORE */
  union {
    uint32_t words[MMPI_INLINE_BYTES / 4];
    struct {
      size_t bytes;
      const void *address;
    };
  };
};

enum { MMPI_MORE = 1 };

static inline bool mmpi_has_more(const struct mmpi_envelope *envelope) { return (uintptr_t)envelope->link & MMPI_MORE; }

/* In the sender: where the next envelope of the burst will be, and where signals go. */
static inline char *mmpi_handle_of(const struct mmpi_envelope *envelope) {
  return (char *)((uintptr_t)envelope->link & ~MMPI_MORE);
}

static inline bool mmpi_is_inline(const struct mmpi_envelope *envelope) { return envelope->form <= MMPI_INLINE_BYTES; }

static inline size_t mmpi_bytes_in(const struct mmpi_envelope *envelope) {
  return mmpi_is_inline(envelope) ? envelope->form : envelope->bytes;
}

/* All that a rank keeps for a peer while nothing is in flight. */
struct mmpi_peer {
  struct mmpi_envelope mailbox;
  uint8_t announced; /* chained envelopes that are known of, and not yet asked for */
  uint8_t state;     /* of the mailbox */
  /* These flip with each burst. A doorbell names its burst, since it can overtake the burst's first envelope. */
  uint8_t burst_in, burst_out;
};

/* By world rank, at the same address on every rank. */
extern struct mmpi_peer *mmpi_peers;
extern int mmpi_own_rank;

/* What a receiver says about a message. It travels as the low bits of the message's handle. */
enum mmpi_signal {
  MMPI_TAKEN,                       /* the envelope has left the mailbox */
  MMPI_TAKEN_WITH_MORE = MMPI_MORE, /* the same, and its `more` was set */
  MMPI_RELEASED,                    /* the data has been got */
  MMPI_REFUSED,                     /* it never will be: it is cancelled, or the receiver is in MPI_Finalize */
  MMPI_SIGNALS,
};

/* A doorbell is aimed this far into the mailbox, plus its burst. */
enum { MMPI_DOORBELL_OFFSET = 2 };

/* The address of an urgent call lies outside memory. Its low byte is the priority of a message that was just chained. */
enum {
  MMPI_CALL_RINGS = 1 << 8, /* it is that message's doorbell too */
  MMPI_CALL_BURST = 1 << 9,
  MMPI_URGENT_CALL = INT32_MIN,
};

/* A put of no bytes, whose address is its whole meaning. */
static inline void mmpi_signal(int peer, const char *address) {
  MM_NIC_PEER = peer;
  MM_NIC_REMOTE = (unsigned)address;
  mm_command(MM_NIC_PUT | MM_NIC_NOTIFY_PEER);
}

static inline void mmpi_signal_at(uint8_t priority, int peer, const char *address) {
  unsigned own_tag = mmpi_take_on_priority(priority);
  mmpi_signal(peer, address);
  MM_NIC_TAG = own_tag;
}

/* Nearly every get is one command, which is quicker to write here than to call for. */
static inline void mmpi_get_at(uint8_t priority, struct mm_transfers *group, int peer, const void *remote, void *local,
                               size_t bytes) {
  unsigned own_tag = mmpi_take_on_priority(priority);
  if (__builtin_expect(bytes <= MM_NIC_MAX_BYTES, true)) {
    MM_NIC_PEER = peer;
    MM_NIC_COOKIE = (unsigned)group;
    MM_NIC_REMOTE = (unsigned)remote;
    MM_NIC_LOCAL = (unsigned)local;
    mm_command(MM_NIC_GET | MM_NIC_NOTIFY_DONE | bytes);
    group->pending++;
  } else {
    mm_start_transfer(group, MM_NIC_GET, peer, remote, local, bytes);
  }
  MM_NIC_TAG = own_tag;
}

/* Lists that are looked up by peer are hashed this many ways. */
enum { MMPI_BUCKETS = 64 };

/* A barrier of all ranks needs no envelopes: a signal to one of these counters, one for each round, adds one to it.
 * MPI_Finalize has its own, so that it is never taken for a missing MPI_Barrier. */
enum mmpi_world_barrier { MMPI_PLAIN_BARRIER, MMPI_FINAL_BARRIER, MMPI_WORLD_BARRIERS };
extern char mmpi_barrier_signals[MMPI_WORLD_BARRIERS][16];
void mmpi_world_barrier(enum mmpi_world_barrier which);

/* outbox.c */
void mmpi_hear_signal(char *address);
bool mmpi_has_messages_out(void);

/* inbox.c. A plea to cancel a send could wait for ever behind a held envelope, so its sender also signals this flag.
 * That sets it, and the rank holds no envelope from then on. */
extern bool mmpi_never_holds;

void mmpi_open_inbox(void);

/* Takes the envelope that was left in a mailbox, if one was, and goes on with its channel. */
void mmpi_resume_channel(int peer);

/* matching.c. Acts on a new envelope. Returns false if it should be left in the mailbox, to stop its sender. */
bool mmpi_accept_envelope(int peer, const struct mmpi_envelope *envelope);

#endif
