/* The heap: chunks with boundary tags, merged as soon as they are free, and found through lists by size class. The
 * space between the last chunk and the break is the "top". It stays small, since the stack grows into what is left. */
#include "../process.h"
#include "../syscall.h"
#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* A chunk starts one word below an 8-byte boundary. A free one repeats its size in its last word. */
struct chunk {
  size_t head;                   /* the size in bytes, or-ed with the two flags */
  struct chunk *next, *previous; /* while it is free; otherwise the program's bytes start here */
};

#define IN_USE 1u
#define PREVIOUS_FREE 2u
#define ALIGNMENT 8u
#define HEAD_BYTES sizeof(size_t)
#define MIN_CHUNK_BYTES 16u
#define MAX_REQUEST_BYTES 0x7fff0000u
#define GROWTH_BYTES 512u
#define MAX_TOP_BYTES 16384u

/* Each size below SMALL_BYTES has a class of its own. Above it there are two classes for each power of two. */
#define SMALL_BYTES 128u
#define CLASSES 32u

static struct chunk *free_lists[CLASSES];
static uint32_t filled_classes; /* a bit for each list that is not empty */
static char *heap_start, *top, *heap_end;

static inline size_t size_of(const struct chunk *chunk) { return chunk->head & -ALIGNMENT; }
static inline struct chunk *at_offset(void *base, ptrdiff_t bytes) { return (struct chunk *)((char *)base + bytes); }
static inline struct chunk *chunk_of(void *memory) { return at_offset(memory, -HEAD_BYTES); }
static inline void *memory_of(struct chunk *chunk) { return &chunk->next; }
static inline size_t round_up(size_t value, size_t unit) { return (value + unit - 1) & -unit; }

static inline size_t chunk_bytes_for(size_t request) {
  size_t size = round_up(request + HEAD_BYTES, ALIGNMENT);
  return size < MIN_CHUNK_BYTES ? MIN_CHUNK_BYTES : size;
}

static inline unsigned class_of(size_t size) {
  if (size < SMALL_BYTES) return (size - MIN_CHUNK_BYTES) / ALIGNMENT;
  unsigned power = 31 - __builtin_clz(size);
  unsigned class = 2 * power + (size >> (power - 1) & 1); /* 14 at SMALL_BYTES, which follows on from the small ones */
  return class < CLASSES ? class : CLASSES - 1;
}

/* Makes a free chunk of this memory. Its neighbours must be in use. */
static inline void add_free(struct chunk *chunk, size_t size) {
  unsigned class = class_of(size);
  struct chunk *after = at_offset(chunk, size);
  chunk->head = ((size_t *)after)[-1] = size;
  after->head |= PREVIOUS_FREE;
  chunk->previous = NULL;
  chunk->next = free_lists[class];
  if (chunk->next) chunk->next->previous = chunk;
  free_lists[class] = chunk;
  filled_classes |= 1u << class;
}

static inline void remove_free(struct chunk *chunk) {
  if (chunk->next) chunk->next->previous = chunk->previous;
  if (chunk->previous) {
    chunk->previous->next = chunk->next;
    return;
  }
  unsigned class = class_of(size_of(chunk));
  free_lists[class] = chunk->next;
  if (!chunk->next) filled_classes &= ~(1u << class);
}

static inline struct chunk *find_free(size_t size) {
  unsigned class = class_of(size);
  if (!(filled_classes >> class)) return NULL;
  for (struct chunk *chunk = free_lists[class]; chunk; chunk = chunk->next) {
    if (size_of(chunk) >= size) return chunk;
  }
  uint32_t larger = filled_classes & (-2u << class);
  return larger ? free_lists[__builtin_ctz(larger)] : NULL;
}

static char *move_break(char *address) { return (char *)syscall1(SYS_brk, address); }

/* Makes the top at least `size` bytes, with room for a head after them. */
static bool grow_top(size_t size) {
  char *current = move_break(NULL);
  if (current != heap_end) {
    /* The first use, or the program has called sbrk: what lies between becomes a chunk that is never freed. */
    char *fresh = (char *)round_up((uintptr_t)current + HEAD_BYTES, ALIGNMENT) - HEAD_BYTES;
    if (move_break(fresh + HEAD_BYTES) != fresh + HEAD_BYTES) return false;
    if (top) ((struct chunk *)top)->head = (fresh - top) | IN_USE;
    else heap_start = fresh;
    top = fresh;
    heap_end = fresh + HEAD_BYTES;
  }
  char *least = top + size + HEAD_BYTES;
  char *rounded = (char *)round_up((uintptr_t)least, GROWTH_BYTES);
  if (rounded < top) return false;
  heap_end = move_break(rounded);
  if (heap_end < least) heap_end = move_break(least);
  return heap_end >= least;
}

static inline bool top_holds(size_t size) { return (size_t)(heap_end - top) >= size + HEAD_BYTES; }

static void shrink_top(void) {
  if (move_break(NULL) == heap_end) heap_end = move_break((char *)round_up((uintptr_t)top + HEAD_BYTES, GROWTH_BYTES));
}

static void *out_of_memory(void) {
  errno = ENOMEM;
  return NULL;
}

static void release(struct chunk *chunk) {
  struct chunk *after = at_offset(chunk, size_of(chunk));
  chunk->head &= ~IN_USE; /* even if it merges, so that a second free is noticed */
  if (chunk->head & PREVIOUS_FREE) {
    chunk = at_offset(chunk, -((size_t *)chunk)[-1]);
    remove_free(chunk);
  }
  if ((char *)after == top) {
    top = (char *)chunk;
    if (top_holds(MAX_TOP_BYTES)) shrink_top();
    return;
  }
  if (!(after->head & IN_USE)) {
    remove_free(after);
    after = at_offset(after, size_of(after));
  }
  add_free(chunk, (char *)after - (char *)chunk);
}

/* Cuts a chunk that is in use in two, and returns the second part. */
static struct chunk *split(struct chunk *chunk, size_t size) {
  struct chunk *rest = at_offset(chunk, size);
  size_t rest_size = size_of(chunk) - size;
  rest->head = rest_size | IN_USE;
  chunk->head -= rest_size;
  return rest;
}

static void trim(struct chunk *chunk, size_t size) {
  if (size_of(chunk) - size >= MIN_CHUNK_BYTES) release(split(chunk, size));
}

static inline struct chunk *checked_chunk(void *memory) {
  struct chunk *chunk = chunk_of(memory);
  if ((uintptr_t)memory % ALIGNMENT || (char *)chunk < heap_start || (char *)chunk >= top || !(chunk->head & IN_USE) ||
      size_of(chunk) < MIN_CHUNK_BYTES || size_of(chunk) > (size_t)(top - (char *)chunk)) {
    __fatal("free or realloc of memory that is not from malloc, is already free, or has had its header overwritten");
  }
  return chunk;
}

void *malloc(size_t request) {
  if (request > MAX_REQUEST_BYTES) return out_of_memory();
  size_t size = chunk_bytes_for(request);
  struct chunk *chunk = find_free(size);
  if (chunk) {
    remove_free(chunk);
    size_t spare = size_of(chunk) - size;
    if (spare >= MIN_CHUNK_BYTES) {
      add_free(at_offset(chunk, size), spare);
    } else {
      size += spare;
      at_offset(chunk, size)->head &= ~PREVIOUS_FREE;
    }
  } else {
    if (!top_holds(size) && !grow_top(size)) return out_of_memory();
    chunk = (struct chunk *)top;
    top += size;
  }
  chunk->head = size | IN_USE;
  return memory_of(chunk);
}

void free(void *memory) {
  if (memory) release(checked_chunk(memory));
}

/* Grows a chunk to at least `size` without moving it, if what follows it is free. */
static bool extend(struct chunk *chunk, size_t size) {
  size_t missing = size - size_of(chunk);
  struct chunk *after = at_offset(chunk, size_of(chunk));
  if ((char *)after == top) {
    if (!top_holds(missing) && (!grow_top(missing) || (char *)after != top)) return false;
    top += missing;
    chunk->head += missing;
    return true;
  }
  if (after->head & IN_USE || size_of(after) < missing) return false;
  remove_free(after);
  chunk->head += size_of(after);
  at_offset(chunk, size_of(chunk))->head &= ~PREVIOUS_FREE;
  return true;
}

void *realloc(void *memory, size_t request) {
  if (!memory) return malloc(request);
  struct chunk *chunk = checked_chunk(memory);
  if (request == 0) {
    release(chunk);
    return NULL;
  }
  if (request > MAX_REQUEST_BYTES) return out_of_memory();
  size_t size = chunk_bytes_for(request);
  if (size <= size_of(chunk) || extend(chunk, size)) {
    trim(chunk, size);
    return memory;
  }
  void *moved = malloc(request);
  if (!moved) return NULL;
  memcpy(moved, memory, size_of(chunk) - HEAD_BYTES);
  release(chunk);
  return moved;
}

void *reallocarray(void *memory, size_t count, size_t size) {
  size_t bytes;
  return __builtin_mul_overflow(count, size, &bytes) ? out_of_memory() : realloc(memory, bytes);
}

void *calloc(size_t count, size_t size) {
  size_t bytes;
  if (__builtin_mul_overflow(count, size, &bytes)) return out_of_memory();
  void *memory = malloc(bytes);
  return memory ? memset(memory, 0, bytes) : NULL;
}

static void *allocate_aligned(size_t alignment, size_t request) {
  if (alignment <= ALIGNMENT) return malloc(request);
  if (alignment > MAX_REQUEST_BYTES / 2 || request > MAX_REQUEST_BYTES) return out_of_memory();
  alignment = 2u << (31 - __builtin_clz(alignment - 1));
  size_t size = chunk_bytes_for(request);
  char *memory = malloc(size + alignment + MIN_CHUNK_BYTES);
  if (!memory) return NULL;
  struct chunk *chunk = chunk_of(memory);
  if ((uintptr_t)memory % alignment) {
    struct chunk *gap = chunk;
    chunk = split(gap, round_up((uintptr_t)memory + MIN_CHUNK_BYTES, alignment) - (uintptr_t)memory);
    release(gap);
  }
  trim(chunk, size);
  return memory_of(chunk);
}

void *aligned_alloc(size_t alignment, size_t request) { return allocate_aligned(alignment, request); }
void *memalign(size_t alignment, size_t request) { return allocate_aligned(alignment, request); }
void *valloc(size_t request) { return allocate_aligned(PAGE_BYTES, request); }
size_t malloc_usable_size(void *memory) { return memory ? size_of(chunk_of(memory)) - HEAD_BYTES : 0; }

int posix_memalign(void **result, size_t alignment, size_t request) {
  if (alignment < sizeof(void *) || alignment & (alignment - 1)) return EINVAL;
  void *memory = allocate_aligned(alignment, request);
  if (!memory) return ENOMEM;
  *result = memory;
  return 0;
}
