#include "events.h"

void (*mm_handle_event)(unsigned event) = mm_handle_dma_event;
void (*mm_keep_arrival)(int peer);
char mm_empty_target;

void mm_start_transfer(struct mm_transfers *group, unsigned flags, int peer, const void *remote, const void *local,
                       size_t bytes) {
  MM_NIC_PEER = peer;
  if (group) {
    MM_NIC_COOKIE = (unsigned)group;
    flags |= MM_NIC_NOTIFY_DONE;
  }
  size_t done = 0;
  do {
    size_t part = bytes - done < MM_NIC_MAX_BYTES ? bytes - done : MM_NIC_MAX_BYTES;
    MM_NIC_REMOTE = (unsigned)remote + done;
    MM_NIC_LOCAL = (unsigned)local + done;
    mm_command(flags | part);
    if (group) group->pending++;
    done += part;
  } while (done < bytes);
}
