/* The NIC's one event queue, shared between the DMA library and MPI. */
#ifndef MM_EVENTS_H
#define MM_EVENTS_H

#include <manymips/dma.h>
#include <manymips/nic.h>
#include <stdbool.h>

/* Acts on an event that was just taken from the queue. Handlers may start transfers, but never take events. MPI puts
 * its own function here, which passes on what is not for it. */
extern void (*mm_handle_event)(unsigned event);

/* Set in a program that can send or take arrivals. */
extern void (*mm_keep_arrival)(int peer);

static inline void mm_handle_dma_event(unsigned event) {
  if (MM_NIC_EVENT_KIND(event) == MM_NIC_LANDED) {
    if (mm_keep_arrival) mm_keep_arrival(MM_NIC_EVENT_PEER(event));
    return;
  }
  struct mm_transfers *group = (struct mm_transfers *)MM_NIC_EVENT_COOKIE;
  group->pending--;
  if (group->landed) group->landed(group, MM_NIC_EVENT_PEER(event));
}

/* Where mm_put_notify aims a put of no bytes. Any other put of no bytes is one of MPI's signals. */
extern char mm_empty_target;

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
