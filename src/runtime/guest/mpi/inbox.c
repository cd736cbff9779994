/* The receiving end of the channels. */
#include "channel.h"
#include <string.h>
#include <unistd.h>

enum mailbox_state {
  EMPTY,
  FETCHING, /* a get of the next envelope is under way */
  HELD,     /* its envelope is not acknowledged, because there is no room for those that would follow */
};

struct mmpi_peer *mmpi_peers;
int mmpi_own_rank;
bool mmpi_never_holds;
static size_t table_bytes;

/* Envelopes come in order, so all that are chained before an urgent one are got at its priority too. */
struct urgency {
  int16_t waiting; /* urgent calls, less the envelopes that they were for, which can come first */
  uint8_t priority;
};

/* By rank. It is null until a message with a priority has been chained. */
static struct urgency *urgencies;

static struct urgency *urgency_of(int rank) {
  size_t bytes = MM_NIC_RANKS * sizeof *urgencies;
  if (!urgencies) urgencies = memset(mmpi_allocate(bytes), 0, bytes);
  return &urgencies[rank];
}

static void take_envelope(int rank, struct mmpi_peer *peer);

static MMPI_OUT_OF_LINE void take_urgent_envelope(int rank) {
  struct urgency *urgency = urgency_of(rank);
  if (--urgency->waiting <= 0) urgency->priority = 0;
  take_envelope(rank, &mmpi_peers[rank]);
}

static void fetched(struct mm_transfers *fetches, int rank) {
  (void)fetches;
  if (mmpi_peers[rank].mailbox.priority > 0) take_urgent_envelope(rank);
  else take_envelope(rank, &mmpi_peers[rank]);
}

static struct mm_transfers fetches = {.landed = fetched};

static void fetch_next(int rank, struct mmpi_peer *peer) {
  peer->announced--;
  peer->state = FETCHING;
  uint8_t priority = urgencies ? urgencies[rank].priority : 0;
  mmpi_get_at(priority, &fetches, rank, mmpi_handle_of(&peer->mailbox), &peer->mailbox, sizeof peer->mailbox);
}

static inline void acknowledge(int rank, struct mmpi_peer *peer) {
  bool more = mmpi_has_more(&peer->mailbox);
  /* The link is the handle plus MMPI_TAKEN, or plus MMPI_TAKEN_WITH_MORE. */
  mmpi_signal_at(peer->mailbox.priority, rank, peer->mailbox.link);
  peer->state = EMPTY;
  peer->announced += more;
  if (peer->announced > 0) fetch_next(rank, peer);
}

static MMPI_OUT_OF_LINE void take_envelope(int rank, struct mmpi_peer *peer) {
  if (mmpi_accept_envelope(rank, &peer->mailbox)) acknowledge(rank, peer);
  else peer->state = HELD;
}

void mmpi_resume_channel(int rank) {
  if (mmpi_peers[rank].state == HELD) acknowledge(rank, &mmpi_peers[rank]);
}

static inline void hear_doorbell(int rank, struct mmpi_peer *peer, unsigned burst) {
  peer->announced++;
  if (peer->state == EMPTY && burst == peer->burst_in) fetch_next(rank, peer);
}

static MMPI_OUT_OF_LINE void hear_urgent_call(int rank, unsigned call) {
  struct urgency *urgency = urgency_of(rank);
  if (++urgency->waiting > 0) urgency->priority = mmpi_max(urgency->priority, call & MM_NIC_TAG_PRIORITY);
  if (call & MMPI_CALL_RINGS) hear_doorbell(rank, &mmpi_peers[rank], (call & MMPI_CALL_BURST) != 0);
}

static void handle_event(unsigned event) {
  if (MM_NIC_EVENT_KIND(event) != MM_NIC_LANDED) {
    mm_handle_dma_event(event);
    return;
  }
  int rank = MM_NIC_EVENT_PEER(event);
  struct mmpi_peer *peer = &mmpi_peers[rank];
  char *address = (char *)MM_NIC_EVENT_ADDRESS;
  size_t offset = address - (char *)peer;
  if (offset == 0) {
    peer->burst_in ^= 1;
    take_envelope(rank, peer);
  } else if (offset < sizeof *peer) {
    hear_doorbell(rank, peer, offset - MMPI_DOORBELL_OFFSET);
  } else if ((size_t)(address - *mmpi_barrier_signals) < sizeof mmpi_barrier_signals) {
    ++*address;
  } else if ((uintptr_t)address & MMPI_URGENT_CALL) {
    hear_urgent_call(rank, (uintptr_t)address);
  } else if (address == (char *)&mmpi_never_holds) {
    mmpi_never_holds = true;
    mmpi_resume_channel(rank);
  } else if (MM_NIC_EVENT_BYTES == 0 && address != &mm_empty_target) {
    mmpi_hear_signal(address);
  } else {
    mm_handle_dma_event(event);
  }
}

/* Before main, when every rank has the same heap, and in untouched memory, where a peer's envelope may already be. */
__attribute__((constructor(101))) static void reserve_mailboxes(void) {
  mmpi_own_rank = MM_NIC_RANK;
  table_bytes = MM_NIC_RANKS * sizeof *mmpi_peers;
  mmpi_peers = sbrk(table_bytes);
  if (mmpi_peers == (void *)-1) {
    mm_host_call(MM_HOST_FAIL, (long)"node memory has no room for MPI's mailboxes; raise memory.bytes");
  }
  mm_handle_event = handle_event;
}

void mmpi_open_inbox(void) { mmpi_count_memory(table_bytes); }
