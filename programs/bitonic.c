/* Bitonic sort. Each rank sorts a block of keys; then, in each step of the sorting network, two ranks swap their blocks
 * and the lower one keeps the lower half. Every comparator points the same way, so ranks that are missing from a power
 * of two can be taken to hold infinite keys, and any number of ranks will do. */
#include "example.h"

#define PADDING UINT32_MAX

enum { KEYS_PER_STREAM = 32 };

/* Each run of keys is an Xorshift stream of its own, so the input is the same on any number of ranks. */
static void generate(uint32_t *keys, int first, int count, int total) {
  uint32_t state = 0;
  for (int index = first - first % KEYS_PER_STREAM; index < first + count; index++) {
    if (index % KEYS_PER_STREAM == 0) state = scramble(index + 1);
    state = xorshift(state);
    if (index >= first) keys[index - first] = index < total ? state : PADDING;
  }
}

static void merge(const uint32_t *a, const uint32_t *middle, const uint32_t *end, uint32_t *out) {
  const uint32_t *b = middle;
  while (a < middle && b < end) *out++ = *a <= *b ? *a++ : *b++;
  while (a < middle) *out++ = *a++;
  while (b < end) *out++ = *b++;
}

static void swap(uint32_t **a, uint32_t **b) {
  uint32_t *first = *a;
  *a = *b;
  *b = first;
}

static void merge_sort(uint32_t **keys, uint32_t **spare, int count) {
  for (int run = 1; run < count; run *= 2) {
    for (int first = 0; first < count; first += 2 * run) {
      merge(*keys + first, *keys + min(first + run, count), *keys + min(first + 2 * run, count), *spare + first);
    }
    swap(keys, spare);
  }
}

static void keep_lower_half(const uint32_t *a, const uint32_t *b, uint32_t *out, int count) {
  for (int i = 0; i < count; i++) out[i] = *a <= *b ? *a++ : *b++;
}

static void keep_upper_half(const uint32_t *a, const uint32_t *b, uint32_t *out, int count) {
  for (int i = count - 1, in_a = i, in_b = i; i >= 0; i--) out[i] = a[in_a] > b[in_b] ? a[in_a--] : b[in_b--];
}

static uint32_t *sort(uint32_t *keys, uint32_t *spare, uint32_t *theirs, int count) {
  merge_sort(&keys, &spare, count);
  for (int half = 1; half < ranks; half *= 2) {
    for (int bit = half; bit > 0; bit /= 2) {
      int partner = rank ^ (bit == half ? 2 * half - 1 : bit);
      if (partner >= ranks) continue;
      MPI_Sendrecv(keys, count, MPI_UINT32_T, partner, 0, theirs, count, MPI_UINT32_T, partner, 0, MPI_COMM_WORLD,
                   MPI_STATUS_IGNORE);
      (rank < partner ? keep_lower_half : keep_upper_half)(keys, theirs, spare, count);
      swap(&keys, &spare);
    }
  }
  return keys;
}

/* The same for any order of the same keys. */
static uint32_t fingerprint(const uint32_t *keys, int count) {
  uint32_t sum = 0;
  for (int i = 0; i < count; i++) sum += scramble(keys[i]);
  return sum;
}

static int is_in_order(const uint32_t *keys, int count) {
  uint32_t before = 0;
  MPI_Sendrecv(&keys[count - 1], 1, MPI_UINT32_T, rank + 1 < ranks ? rank + 1 : MPI_PROC_NULL, 1, &before, 1,
               MPI_UINT32_T, rank > 0 ? rank - 1 : MPI_PROC_NULL, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  for (int i = 0; i < count; before = keys[i++]) {
    if (keys[i] < before) return 0;
  }
  return 1;
}

int main(int argc, char **argv) {
  start(argc, argv, "bitonic [KEYS]");
  int total = argument("KEYS", 131072, 1, 1 << 30);
  int count = divide_up(total, ranks), first = rank * count;
  uint32_t *keys = allocate(3ull * count * sizeof *keys);
  generate(keys, first, count, total);
  uint32_t given = fingerprint(keys, count);

  begin_region();
  keys = sort(keys, keys + count, keys + 2 * count, count);
  end_region();

  int in_order = is_in_order(keys, count);
  int same_keys = sum_over_ranks(fingerprint(keys, count) - given) == 0;
  uint32_t checksum = 0;
  for (int i = 0; i < count && first + i < total; i++) checksum += keys[i] * (first + i + 1);
  return finish(in_order && same_keys, "bitonic: %d keys sorted, checksum %08x", total, sum_over_ranks(checksum));
}
