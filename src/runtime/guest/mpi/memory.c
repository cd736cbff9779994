/* MPI's share of the heap. */
#include "internal.h"
#include <stdlib.h>
#include <string.h>

enum { RECORDS_PER_REFILL = 8 };

union header {
  size_t bytes;
  double alignment;
};

static size_t held_bytes;

void mmpi_count_memory(ptrdiff_t bytes) {
  held_bytes += bytes;
  if (held_bytes > mmpi.record.peak_buffer_bytes) mmpi.record.peak_buffer_bytes = held_bytes;
}

void *mmpi_try_allocate(size_t bytes) {
  union header *header = bytes < PTRDIFF_MAX ? malloc(sizeof *header + bytes) : NULL;
  if (!header) return NULL;
  header->bytes = bytes;
  mmpi_count_memory(bytes);
  return header + 1;
}

void *mmpi_allocate(size_t bytes) {
  void *memory = mmpi_try_allocate(bytes);
  if (!memory) {
    mmpi_fail("node memory is full: MPI holds %u bytes and needs %u more; raise memory.bytes", held_bytes, bytes);
  }
  return memory;
}

void *mmpi_duplicate(const void *source, size_t bytes) { return memcpy(mmpi_allocate(bytes), source, bytes); }

void mmpi_free(void *memory) {
  if (!memory) return;
  union header *header = (union header *)memory - 1;
  held_bytes -= header->bytes;
  free(header);
}

void mmpi_refill_pool(struct mmpi_pool *pool, size_t record_bytes) {
  char *records = mmpi_allocate(RECORDS_PER_REFILL * record_bytes);
  for (int i = 0; i < RECORDS_PER_REFILL; i++) mmpi_pool_give(pool, records + i * record_bytes);
}

int MPI_Alloc_mem(MPI_Aint size, MPI_Info info, void *baseptr) {
  MMPI_ENTER(MPI_COMM_WORLD);
  (void)info;
  MMPI_REQUIRE(size >= 0, MPI_ERR_ARG, "the size is %ld", size);
  void *memory = malloc(size > 0 ? size : 1);
  MMPI_REQUIRE(memory, MPI_ERR_NO_MEM, "node memory has no room for %ld bytes; raise memory.bytes", size);
  *(void **)baseptr = memory;
  return MPI_SUCCESS;
}

int MPI_Free_mem(void *base) {
  MMPI_ENTER(MPI_COMM_WORLD);
  free(base);
  return MPI_SUCCESS;
}
