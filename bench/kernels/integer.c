/* Compute-bound integer work: "integer ROUNDS [KERNEL]". A round of all kernels is about 10 million instructions. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 64, KEYS = 4096, SIEVE = 32768, TEXT = 8192 };

static unsigned seed = 1;

static unsigned next_random(void) {
  seed ^= seed << 13;
  seed ^= seed >> 17;
  seed ^= seed << 5;
  return seed;
}

static unsigned place(unsigned all, unsigned left, unsigned columns, unsigned right) {
  if (columns == all) return 1;
  unsigned ways = 0;
  for (unsigned open = all & ~(left | columns | right); open; open &= open - 1) {
    unsigned queen = open & -open;
    ways += place(all, (left | queen) << 1, columns | queen, (right | queen) >> 1);
  }
  return ways;
}

static unsigned queens(void) { return place(0x3ff, 0, 0, next_random() & 1); }

static unsigned matrix(void) {
  static unsigned a[SIDE][SIDE], b[SIDE][SIDE], c[SIDE][SIDE];
  for (int i = 0; i < SIDE; i++)
    for (int j = 0; j < SIDE; j++) a[i][j] = next_random(), b[j][i] = seed >> 3;
  unsigned trace = 0;
  for (int i = 0; i < SIDE; i++) {
    for (int j = 0; j < SIDE; j++) {
      unsigned sum = 0;
      for (int k = 0; k < SIDE; k++) sum += a[i][k] * b[k][j];
      c[i][j] = sum;
    }
    trace += c[i][seed % SIDE];
  }
  return trace;
}

static void merge_sort(unsigned *keys, unsigned *spare, int count) {
  if (count < 2) return;
  int half = count / 2;
  merge_sort(keys, spare, half);
  merge_sort(keys + half, spare, count - half);
  for (int low = 0, high = half, out = 0; out < count; out++)
    spare[out] = high == count || (low < half && keys[low] <= keys[high]) ? keys[low++] : keys[high++];
  for (int i = 0; i < count; i++) keys[i] = spare[i];
}

static unsigned sort(void) {
  static unsigned keys[KEYS], spare[KEYS];
  for (int i = 0; i < KEYS; i++) keys[i] = next_random();
  merge_sort(keys, spare, KEYS);
  return keys[KEYS / 3];
}

static unsigned sieve(void) {
  static unsigned char composite[SIEVE];
  unsigned primes = 0;
  for (int pass = 0; pass < 3; pass++) {
    memset(composite, 0, sizeof composite);
    for (int n = 2; n < SIEVE; n++) {
      if (composite[n]) continue;
      primes++;
      for (int multiple = 2 * n; multiple < SIEVE; multiple += n) composite[multiple] = 1;
    }
  }
  return primes;
}

static unsigned checksum(void) {
  static unsigned char text[TEXT];
  for (int i = 0; i < TEXT; i++) text[i] = next_random();
  unsigned crc = ~0u;
  for (int pass = 0; pass < 3; pass++)
    for (int i = 0; i < TEXT; i++) {
      crc ^= text[i];
      for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (0xedb88320u & -(crc & 1));
    }
  return crc;
}

static int compare(const void *a, const void *b) { return *(const short *)a - *(const short *)b; }

/* Many short calls, through pointers too. */
static unsigned calls(void) {
  static short keys[KEYS];
  for (int i = 0; i < KEYS; i++) keys[i] = next_random();
  qsort(keys, KEYS, sizeof *keys, compare);
  return keys[KEYS / 3];
}

static unsigned (*const kernels[])(void) = {queens, matrix, sort, sieve, checksum, calls};

/* The rank, and 0 under qemu. Ranks with equal data would train the host's branch predictor for one another. */
static unsigned core_number(void) {
  unsigned number;
  __asm__("rdhwr %0, $0" : "=r"(number));
  return number;
}

int main(int argc, char **argv) {
  seed += core_number() * 0x9e3779b9u;
  int only = argc > 2 ? atoi(argv[2]) : -1;
  unsigned result = 0;
  for (int rounds = atoi(argv[1]); rounds > 0; rounds--)
    for (int kernel = 0; kernel < (int)(sizeof kernels / sizeof *kernels); kernel++)
      if (only < 0 || kernel == only) result = result * 31 + kernels[kernel]();
  printf("%08x\n", result);
  return 0;
}
