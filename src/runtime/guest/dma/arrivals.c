/* Puts that tell their target. Arrivals that are noticed during some other wait are kept in order on the heap. */
#include "events.h"
#include <manymips/host.h>
#include <stdlib.h>

struct kept_arrival {
  struct mm_arrival arrival;
  struct kept_arrival *next;
};

static struct kept_arrival *oldest;
static struct kept_arrival **end = &oldest;

static void keep_arrival(int peer) {
  size_t bytes = MM_NIC_EVENT_BYTES;
  struct kept_arrival *kept = malloc(sizeof *kept);
  if (!kept) mm_host_call(MM_HOST_FAIL, (long)"arrivals fill node memory: take them sooner, or raise memory.bytes");
  *kept = (struct kept_arrival){{peer, bytes > 0 ? (void *)MM_NIC_EVENT_ADDRESS : NULL, bytes}, NULL};
  *end = kept;
  end = &kept->next;
}

__attribute__((constructor(101))) static void listen_for_arrivals(void) { mm_keep_arrival = keep_arrival; }

static struct mm_arrival take_oldest(void) {
  struct kept_arrival *kept = oldest;
  struct mm_arrival arrival = kept->arrival;
  oldest = kept->next;
  if (!oldest) end = &oldest;
  free(kept);
  return arrival;
}

void mm_put_notify(struct mm_transfers *group, int rank, void *remote, const void *local, size_t bytes) {
  if (bytes > MM_NIC_MAX_BYTES) {
    mm_host_call(MM_HOST_FAIL,
                 (long)"mm_put_notify takes less than 4 MB: send the rest first, with mm_put and mm_wait");
  }
  mm_start_transfer(group, MM_NIC_PUT | MM_NIC_NOTIFY_PEER, rank, bytes > 0 ? remote : &mm_empty_target, local, bytes);
}

struct mm_arrival mm_wait_arrival(void) {
  while (!oldest) mm_await_event();
  return take_oldest();
}

int mm_test_arrival(struct mm_arrival *arrival) {
  if (!oldest) mm_drain_events();
  if (!oldest) return 0;
  *arrival = take_oldest();
  return 1;
}
