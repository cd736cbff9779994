/* A merge sort. It is stable, as glibc's qsort is in practice, so equal elements end in the order that they have on a
 * cluster. It takes no heap, which may be nearly full: a merge whose first run does not fit the scratch space on the
 * stack is cut into two smaller ones by a rotation. */
#include "../string/words.h"
#include <stdlib.h>
#include <string.h>

#define SCRATCH_BYTES 1024

struct sorter {
  size_t size;
  bool by_words; /* elements are whole, aligned words */
  /* Under o32 a function of two arguments ignores a third, so this serves qsort as well. */
  int (*compare)(const void *, const void *, void *);
  void *context;
  _Alignas(8) char scratch[SCRATCH_BYTES];
};

static inline bool precedes(struct sorter *sorter, const char *later, const char *earlier) {
  return sorter->compare(earlier, later, sorter->context) > 0;
}

static inline void copy_element(const struct sorter *sorter, char *to, const char *from) {
  if (!sorter->by_words) {
    memcpy(to, from, sorter->size);
    return;
  }
  const char *end = from + sorter->size;
  do {
    *(word *)to = *(const word *)from;
    to += WORD_BYTES;
  } while ((from += WORD_BYTES) != end);
}

static void swap_ranges(struct sorter *sorter, char *a, char *b, size_t bytes) {
  while (bytes > 0) {
    size_t step = bytes < SCRATCH_BYTES ? bytes : SCRATCH_BYTES;
    memcpy(sorter->scratch, a, step);
    memcpy(a, b, step);
    memcpy(b, sorter->scratch, step);
    a += step, b += step, bytes -= step;
  }
}

/* Exchanges [start, middle) with [middle, end). */
static void rotate(struct sorter *sorter, char *start, char *middle, char *end) {
  for (;;) {
    size_t left = middle - start, right = end - middle;
    if (left <= SCRATCH_BYTES) {
      memcpy(sorter->scratch, start, left);
      memmove(start, middle, right);
      memcpy(start + right, sorter->scratch, left);
      return;
    }
    if (right <= SCRATCH_BYTES) {
      memcpy(sorter->scratch, middle, right);
      memmove(start + right, start, left);
      memcpy(start, sorter->scratch, right);
      return;
    }
    if (left <= right) {
      swap_ranges(sorter, start, middle, left);
      start = middle;
      middle += left;
    } else {
      swap_ranges(sorter, middle - right, middle, right);
      end = middle;
      middle -= right;
    }
  }
}

static void merge_through_scratch(struct sorter *sorter, char *to, char *right, char *end) {
  size_t size = sorter->size;
  char *left = sorter->scratch, *left_end = left + (right - to);
  for (char *from = to, *copy = left; from != right; from += size, copy += size) copy_element(sorter, copy, from);
  for (; left != left_end; to += size) {
    if (right != end && precedes(sorter, right, left)) {
      copy_element(sorter, to, right);
      right += size;
    } else {
      copy_element(sorter, to, left);
      left += size;
    }
  }
}

/* Where `key`, from the other run, belongs in the sorted run [start, end). */
static char *place_of(struct sorter *sorter, const char *key, bool key_is_later, char *start, char *end) {
  for (size_t count = (end - start) / sorter->size; count > 0;) {
    char *probe = start + count / 2 * sorter->size;
    if (key_is_later ? precedes(sorter, key, probe) : !precedes(sorter, probe, key)) {
      count /= 2;
    } else {
      start = probe + sorter->size;
      count -= count / 2 + 1;
    }
  }
  return start;
}

static void merge(struct sorter *sorter, char *start, char *middle, char *end) {
  size_t size = sorter->size, left = middle - start, right = end - middle;
  if (left == 0 || right == 0) return;
  if (left <= SCRATCH_BYTES) {
    merge_through_scratch(sorter, start, middle, end);
    return;
  }
  if (!precedes(sorter, middle, middle - size)) return;
  if (left == size && right == size) {
    swap_ranges(sorter, start, middle, size);
    return;
  }
  char *left_cut = start + left / size / 2 * size, *right_cut = middle + right / size / 2 * size;
  if (left >= right) right_cut = place_of(sorter, left_cut, false, middle, end);
  else left_cut = place_of(sorter, right_cut, true, start, middle);
  rotate(sorter, left_cut, middle, right_cut);
  middle = left_cut + (right_cut - middle);
  merge(sorter, start, left_cut, middle);
  merge(sorter, middle, right_cut, end);
}

static void sort(struct sorter *sorter, char *start, size_t count) {
  size_t first = count / 2, second = count - first;
  char *middle = start + first * sorter->size;
  if (first > 1) sort(sorter, start, first);
  if (second > 1) sort(sorter, middle, second);
  merge(sorter, start, middle, middle + second * sorter->size);
}

static void sort_array(void *start, size_t count, size_t size, void (*compare)(void), void *context) {
  struct sorter sorter;
  sorter.size = size;
  sorter.by_words = !misalignment(start) && size % WORD_BYTES == 0;
  sorter.compare = (int (*)(const void *, const void *, void *))compare;
  sorter.context = context;
  sort(&sorter, start, count);
}

void qsort(void *start, size_t count, size_t size, int (*compare)(const void *, const void *)) {
  sort_array(start, count, size, (void (*)(void))compare, NULL);
}

void qsort_r(void *start, size_t count, size_t size, int (*compare)(const void *, const void *, void *), void *data) {
  sort_array(start, count, size, (void (*)(void))compare, data);
}

void *bsearch(const void *key, const void *start, size_t count, size_t size,
              int (*compare)(const void *, const void *)) {
  for (size_t low = 0, high = count; low < high;) {
    size_t middle = (low + high) / 2;
    char *element = (char *)start + middle * size;
    int order = compare(key, element);
    if (order == 0) return element;
    if (order < 0) high = middle;
    else low = middle + 1;
  }
  return NULL;
}
