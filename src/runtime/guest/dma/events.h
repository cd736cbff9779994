/* The NIC's one event queue, shared between the DMA library and MPI. */
#ifndef MM_EVENTS_H
#define MM_EVENTS_H

#include <manymips/dma.h>
#include <manymips/nic.h>
#include <stdbool.h>

/* Set by MPI. It sees each LANDED event first, and returns true if the event was its own. */
extern bool (*mm_claim_landing)(int peer, char *address);

/* Set once a program asks for arrivals or could send them. It gets the LANDED events that MPI leaves. */
extern void (*mm_keep_arrival)(int peer, char *address);

/* Where mm_put_notify aims a put of no bytes. Any other put of no bytes is one of MPI's signals. */
extern char mm_empty_target;

/* Acts on an event that was just taken from the queue. Handlers may start transfers, but never take events. */
void mm_handle_event(unsigned event);

static inline void mm_await_event(void) { mm_handle_event(MM_NIC_EVENT_WAIT); }

static inline void mm_drain_events(void) {
  for (unsigned event; (event = MM_NIC_EVENT) != 0;) mm_handle_event(event);
}

/* Writes MM_NIC_COMMAND after every store that the transfer may read. */
static inline void mm_command(unsigned command) {
  __asm__ volatile("" ::: "memory");
  MM_NIC_COMMAND = command;
}

/* Queues a transfer of any size. `flags` are bits of MM_NIC_COMMAND. A group, if given, counts the commands that this
 * takes, and its `landed` function, if it has one, is called as each of them ends. */
void mm_start_transfer(struct mm_transfers *group, unsigned flags, int peer, const void *remote, const void *local,
                       size_t bytes);

#endif
