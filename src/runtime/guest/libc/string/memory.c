/* The four functions that the compiler itself calls. Every instruction costs a cycle, so long loops are unrolled. */
#include "words.h"
#include <string.h>

#define BLOCK_WORDS 16
#define BLOCK_BYTES (BLOCK_WORDS * WORD_BYTES)
#define UNROLLED _Pragma("GCC unroll 16")

typedef unsigned char byte;

/* Both addresses and the size are multiples of a word. Returns `start`. */
static __attribute__((noinline)) void *copy_words_up(word *start, const word *from, size_t size) {
  word *to = start;
  for (word *end = to + size / BLOCK_BYTES * BLOCK_WORDS; to != end; to += BLOCK_WORDS, from += BLOCK_WORDS) {
    UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) to[i] = from[i];
  }
  UNROLLED for (int count = BLOCK_WORDS / 2; count > 0; count /= 2) {
    if (!(size & count * WORD_BYTES)) continue;
    UNROLLED for (int i = 0; i < count; i++) to[i] = from[i];
    to += count;
    from += count;
  }
  return start;
}

/* Copies upwards, so `start` may overlap `from` from below. Returns `start`. */
static __attribute__((noinline)) void *copy_up(byte *start, const byte *from, size_t size) {
  byte *to = start, *end = to + size;
  if (size >= 2 * WORD_BYTES) {
    while (misalignment(to)) *to++ = *from++;
    size_t whole = (end - to) & -WORD_BYTES;
    if (misalignment(from)) {
      byte *blocks_end = to + (whole & -BLOCK_BYTES), *words_end = to + whole;
      for (; to != blocks_end; to += BLOCK_BYTES, from += BLOCK_BYTES) {
        UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) ((word *)to)[i] = ((const unaligned_word *)from)[i];
      }
      for (; to != words_end; to += WORD_BYTES, from += WORD_BYTES) *(word *)to = *(const unaligned_word *)from;
    } else {
      copy_words_up((word *)to, (const word *)from, whole);
      to += whole;
      from += whole;
    }
  }
  while (to != end) *to++ = *from++;
  return start;
}

static void *copy_down(byte *start, const byte *source, size_t size) {
  byte *to = start + size;
  const byte *from = source + size;
  while (to != start && misalignment(to)) *--to = *--from;
  if (!misalignment(from)) {
    for (byte *stop = start + (size_t)(to - start) % BLOCK_BYTES; to != stop; to -= BLOCK_BYTES, from -= BLOCK_BYTES) {
      UNROLLED for (int i = 1; i <= BLOCK_WORDS; i++) ((word *)to)[-i] = ((const word *)from)[-i];
    }
  }
  for (byte *stop = start + (size_t)(to - start) % WORD_BYTES; to != stop; to -= WORD_BYTES, from -= WORD_BYTES) {
    ((word *)to)[-1] = ((const unaligned_word *)from)[-1];
  }
  while (to != start) *--to = *--from;
  return start;
}

void *memcpy(void *restrict to, const void *restrict from, size_t size) {
  if (((uintptr_t)to | (uintptr_t)from | size) % WORD_BYTES) return copy_up(to, from, size);
  return copy_words_up(to, from, size);
}

void *memmove(void *to, const void *from, size_t size) {
  return (uintptr_t)to - (uintptr_t)from >= size ? copy_up(to, from, size) : copy_down(to, from, size);
}

void *memset(void *start, int value, size_t size) {
  byte *to = start, *end = to + size;
  if (size < WORD_BYTES) {
    while (to != end) *to++ = value;
    return start;
  }
  word pattern = EACH_BYTE((byte)value);
  *(unaligned_word *)to = pattern;
  ((unaligned_word *)end)[-1] = pattern;
  to += WORD_BYTES - misalignment(to);
  end -= misalignment(end);
  for (byte *blocks_end = to + ((end - to) & -BLOCK_BYTES); to != blocks_end; to += BLOCK_BYTES) {
    UNROLLED for (int i = 0; i < BLOCK_WORDS; i++) ((word *)to)[i] = pattern;
  }
  for (; to != end; to += WORD_BYTES) *(word *)to = pattern;
  return start;
}

int memcmp(const void *first, const void *second, size_t size) {
  const byte *a = first, *b = second, *end = a + size;
  for (const byte *words_end = end - size % WORD_BYTES; a != words_end; a += WORD_BYTES, b += WORD_BYTES) {
    if (*(const unaligned_word *)a != *(const unaligned_word *)b) break;
  }
  for (; a != end; a++, b++) {
    if (*a != *b) return *a - *b;
  }
  return 0;
}
