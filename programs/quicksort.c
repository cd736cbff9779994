/* quicksort [N=1024]: sorts N items that are in reverse order, on one core and without MPI. The first item is the pivot,
 * so this is the worst case. It is the program that the RTL pipeline runs. */
#include <stdio.h>
#include <stdlib.h>

static void swap(int *a, int *b) {
  int kept = *a;
  *a = *b;
  *b = kept;
}

/* Moves the items that are less than the first one before it, and returns where that is then. */
static int *partition(int *first, int *end) {
  int *last_less = first;
  for (int *item = first + 1; item < end; item++)
    if (*item < *first) swap(++last_less, item);
  swap(first, last_less);
  return last_less;
}

static void quicksort(int *first, int *end) {
  if (end - first < 2) return;
  int *pivot = partition(first, end);
  quicksort(first, pivot);
  quicksort(pivot + 1, end);
}

int main(int argc, char **argv) {
  int count = argc > 1 ? atoi(argv[1]) : 1024;
  int *items = count > 0 ? malloc(count * sizeof *items) : NULL;
  if (!items) {
    fputs("quicksort: N must be a positive number of items that fit in memory\n", stderr);
    return 2;
  }
  for (int i = 0; i < count; i++) items[i] = count - i;
  quicksort(items, items + count);
  for (int i = 0; i < count; i++)
    if (items[i] != i + 1) {
      printf("quicksort: item %d is wrong\n", i);
      return 1;
    }
  printf("quicksort: %d items sorted (checked)\n", count);
  return 0;
}
