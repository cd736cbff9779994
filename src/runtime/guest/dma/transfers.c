/* Puts, gets and waiting for them. */
#include "events.h"

int mm_rank(void) { return MM_NIC_RANK; }

int mm_ranks(void) { return MM_NIC_RANKS; }

unsigned long long mm_cycles(void) {
  unsigned low = MM_NIC_CYCLE_LOW;
  return (unsigned long long)MM_NIC_CYCLE_HIGH << 32 | low;
}

void mm_put(struct mm_transfers *group, int rank, void *remote, const void *local, size_t bytes) {
  if (bytes > 0) mm_start_transfer(group, MM_NIC_PUT, rank, remote, local, bytes);
}

void mm_get(struct mm_transfers *group, int rank, const void *remote, void *local, size_t bytes) {
  if (bytes > 0) mm_start_transfer(group, MM_NIC_GET, rank, remote, local, bytes);
}

void mm_wait(struct mm_transfers *group) {
  while (group->pending > 0) mm_await_event();
}

int mm_test(struct mm_transfers *group) {
  mm_drain_events();
  return group->pending == 0;
}

void mm_finish(void) {
  (void)MM_NIC_FINISH_WAIT;
  __asm__ volatile("" ::: "memory");
}

unsigned long long mm_offchip_bytes(void) { return MM_NIC_OFFCHIP_KB * 1024ull; }

void mm_offchip_write(struct mm_transfers *group, size_t offset, const void *local, size_t bytes) {
  mm_put(group, MM_NIC_OFFCHIP, (void *)offset, local, bytes);
}

void mm_offchip_read(struct mm_transfers *group, size_t offset, void *local, size_t bytes) {
  mm_get(group, MM_NIC_OFFCHIP, (const void *)offset, local, bytes);
}
