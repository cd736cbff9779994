/* Direct use of the DMA network interface, with or without MPI in the same program. See docs/mpi.md.
 *
 * Every rank runs the same ELF, so a static variable has the same address on all of them. Heap and stack addresses
 * may differ, and have to be told to the peer. Any address and size will do. Transfers can overtake each other. */
#ifndef MANYMIPS_DMA_H
#define MANYMIPS_DMA_H

#include <stddef.h>

int mm_rank(void);
int mm_ranks(void);

/* Core cycles since the run began. */
unsigned long long mm_cycles(void);

/* Transfers that are waited for together. Start from `= {0}`, and keep it in place until mm_wait has returned. */
struct mm_transfers {
  unsigned pending;
  void (*landed)(struct mm_transfers *, int rank); /* the runtime's own */
};

/* These start a transfer and return. Leave `local` alone until the transfer is over. With a null `group` the peer does
 * not acknowledge a put, and mm_finish is the only way to wait. */
void mm_put(struct mm_transfers *group, int rank, void *remote, const void *local, size_t bytes);
void mm_get(struct mm_transfers *group, int rank, const void *remote, void *local, size_t bytes);

/* Sleeps until every byte of the group's transfers has landed. */
void mm_wait(struct mm_transfers *group);

/* Returns 1 if mm_wait would return at once. */
int mm_test(struct mm_transfers *group);

/* Sleeps until all of this rank's gets have landed and all of its puts have left, so that `local` is free again. */
void mm_finish(void);

/* A put, of less than 4 MB, that becomes an arrival at the peer once all of its bytes are there. */
void mm_put_notify(struct mm_transfers *group, int rank, void *remote, const void *local, size_t bytes);

struct mm_arrival {
  int rank;      /* the sender */
  void *address; /* null if there are no bytes */
  size_t bytes;
};

/* Takes the oldest arrival. The first sleeps until there is one; the second returns 0 if there is none. */
struct mm_arrival mm_wait_arrival(void);
int mm_test_arrival(struct mm_arrival *arrival);

/* Off-chip memory is one space that all ranks share, addressed from 0. */
unsigned long long mm_offchip_bytes(void);
void mm_offchip_write(struct mm_transfers *group, size_t offset, const void *local, size_t bytes);
void mm_offchip_read(struct mm_transfers *group, size_t offset, void *local, size_t bytes);

#endif
