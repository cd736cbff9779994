#include "events.h"

bool (*mm_claim_landing)(int peer, char *address);
void (*mm_keep_arrival)(int peer, char *address);
char mm_empty_target;

void mm_handle_event(unsigned event) {
  int peer = MM_NIC_EVENT_PEER(event);
  if (MM_NIC_EVENT_KIND(event) == MM_NIC_LANDED) {
    char *address = (char *)MM_NIC_EVENT_ADDRESS;
    if (mm_claim_landing && mm_claim_landing(peer, address)) return;
    if (mm_keep_arrival) mm_keep_arrival(peer, address);
    return;
  }
  struct mm_transfers *group = (struct mm_transfers *)MM_NIC_EVENT_COOKIE;
  group->pending--;
  if (group->landed) group->landed(group, peer);
}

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
