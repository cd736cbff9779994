/* Mappings, as blocks of the heap. A node has no pages to protect or share. */
#include "../process.h"
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

struct mapping {
  char *start;
  size_t size;
  struct mapping *next;
};

static struct mapping *mappings;

void *mmap(__attribute__((unused)) void *hint, size_t size, int protection, int flags, int descriptor, off_t offset) {
  bool of_file = !(flags & MAP_ANONYMOUS);
  if (size == 0 || flags & MAP_FIXED || (of_file && flags & MAP_SHARED && protection & PROT_WRITE)) {
    errno = EINVAL;
    return MAP_FAILED;
  }
  struct mapping *mapping = malloc(sizeof *mapping);
  char *start = mapping ? aligned_alloc(PAGE_BYTES, size) : NULL;
  if (start) memset(start, 0, size);
  if (!start || (of_file && pread(descriptor, start, size, offset) < 0)) {
    free(start);
    free(mapping);
    return MAP_FAILED;
  }
  *mapping = (struct mapping){start, size, mappings};
  mappings = mapping;
  return start;
}

/* Frees the mappings that lie wholly inside the range. */
int munmap(void *start, size_t size) {
  for (struct mapping **link = &mappings; *link;) {
    struct mapping *mapping = *link;
    if (mapping->start < (char *)start || mapping->start + mapping->size > (char *)start + size) {
      link = &mapping->next;
      continue;
    }
    *link = mapping->next;
    free(mapping->start);
    free(mapping);
  }
  return 0;
}
