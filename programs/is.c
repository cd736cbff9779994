/* Integer sort, in the manner of the NAS benchmark IS. The keys are bell-shaped, so a histogram of buckets is summed
 * over all ranks to share the buckets out fairly; an irregular all-to-all brings each key to its rank; counting sorts
 * them. */
#include "example.h"

enum { KEY_BITS = 14, BUCKET_BITS = 10, BUCKETS = 1 << BUCKET_BITS, KEYS_PER_BUCKET = 1 << (KEY_BITS - BUCKET_BITS) };

struct sorter {
  int total, own, held; /* keys: in all, made here, and here after the exchange */
  int room;             /* for held keys */
  int *keys, *outgoing, *incoming, *sorted;
  int *own_histogram, *histogram; /* by bucket */
  int *send_counts, *send_starts, *receive_counts, *receive_starts;
  int first_bucket, end_bucket, keys_below; /* this rank's share, and how many keys come before it */
};

/* The mean of four uniform numbers. */
static int key_at(int index) {
  uint32_t state = scramble(index + 1), sum = 0;
  for (int i = 0; i < 4; i++) sum += (state = scramble(state + i)) >> (32 - KEY_BITS);
  return sum / 4;
}

static void make_starts(const int *counts, int *starts, int length) {
  for (int i = 0, sum = 0; i < length; sum += counts[i++]) starts[i] = sum;
}

/* A bucket goes to the rank in whose even share of the keys it starts. */
static void share_buckets(struct sorter *s) {
  int share = divide_up(s->total, ranks);
  memset(s->send_counts, 0, ranks * sizeof(int));
  s->first_bucket = s->end_bucket = s->keys_below = 0;
  for (int bucket = 0, below = 0; bucket < BUCKETS; below += s->histogram[bucket++]) {
    int owner = min(below / share, ranks - 1);
    s->send_counts[owner] += s->own_histogram[bucket];
    if (owner <= rank) s->end_bucket = bucket + 1;
    if (owner >= rank) continue;
    s->first_bucket = bucket + 1;
    s->keys_below = below + s->histogram[bucket];
  }
}

static void exchange_keys(struct sorter *s) {
  int *next = s->histogram;
  make_starts(s->own_histogram, next, BUCKETS);
  for (int i = 0; i < s->own; i++) s->outgoing[next[s->keys[i] / KEYS_PER_BUCKET]++] = s->keys[i];
  MPI_Alltoall(s->send_counts, 1, MPI_INT, s->receive_counts, 1, MPI_INT, MPI_COMM_WORLD);
  make_starts(s->send_counts, s->send_starts, ranks);
  make_starts(s->receive_counts, s->receive_starts, ranks);
  s->held = s->receive_starts[ranks - 1] + s->receive_counts[ranks - 1];
  if (s->held > s->room) {
    fprintf(stderr, "is: rank %d has room for %d keys, but its share is %d\n", rank, s->room, s->held);
    MPI_Abort(MPI_COMM_WORLD, WRONG_ANSWER);
  }
  MPI_Alltoallv(s->outgoing, s->send_counts, s->send_starts, MPI_INT, s->incoming, s->receive_counts, s->receive_starts,
                MPI_INT, MPI_COMM_WORLD);
}

static void count_out(struct sorter *s) {
  static int tallies[1 << KEY_BITS];
  for (int i = 0; i < s->held; i++) tallies[s->incoming[i]]++;
  int *out = s->sorted;
  for (int key = s->first_bucket * KEYS_PER_BUCKET; key < s->end_bucket * KEYS_PER_BUCKET; key++) {
    for (; tallies[key] > 0; tallies[key]--) *out++ = key;
  }
}

static void sort(struct sorter *s) {
  memset(s->own_histogram, 0, BUCKETS * sizeof(int));
  for (int i = 0; i < s->own; i++) s->own_histogram[s->keys[i] / KEYS_PER_BUCKET]++;
  MPI_Allreduce(s->own_histogram, s->histogram, BUCKETS, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
  share_buckets(s);
  exchange_keys(s);
  count_out(s);
}

/* In order across all ranks, and the same keys as were given. */
static int is_right(const struct sorter *s) {
  int greatest = s->held > 0 ? s->sorted[s->held - 1] : 0, before = 0, in_order = 1;
  MPI_Exscan(&greatest, &before, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  if (rank == 0) before = 0;
  uint32_t difference = 0;
  for (int i = 0; i < s->own; i++) difference += scramble(s->keys[i] + 1);
  for (int i = 0; i < s->held; before = s->sorted[i++]) {
    in_order &= s->sorted[i] >= before;
    difference -= scramble(s->sorted[i] + 1);
  }
  return sum_over_ranks(difference) == 0 && in_order;
}

static int *take(int **memory, int count) { return (*memory += count) - count; }

int main(int argc, char **argv) {
  start(argc, argv, "is [KEYS]");
  struct sorter s = {.total = argument("KEYS", 131072, 1, 1 << 28)};
  int first = share_start(s.total, ranks, rank);
  s.own = share_start(s.total, ranks, rank + 1) - first;
  /* An even share, and one more bucket: the fullest holds under 3 times the mean, give or take chance. */
  s.room = divide_up(s.total, ranks) + 4 * (s.total / BUCKETS) + 32;
  int *memory = allocate((2ull * s.own + 2ull * s.room + 2 * BUCKETS + 4 * ranks) * sizeof(int));
  s.keys = take(&memory, s.own);
  s.outgoing = take(&memory, s.own);
  s.incoming = take(&memory, s.room);
  s.sorted = take(&memory, s.room);
  s.own_histogram = take(&memory, BUCKETS);
  s.histogram = take(&memory, BUCKETS);
  s.send_counts = take(&memory, ranks);
  s.send_starts = take(&memory, ranks);
  s.receive_counts = take(&memory, ranks);
  s.receive_starts = take(&memory, ranks);
  for (int i = 0; i < s.own; i++) s.keys[i] = key_at(first + i);

  begin_region();
  sort(&s);
  end_region();

  uint32_t checksum = 0;
  for (int i = 0; i < s.held; i++) checksum += (uint32_t)s.sorted[i] * (s.keys_below + i + 1);
  checksum = sum_over_ranks(checksum);
  return finish(is_right(&s), "is: %d keys sorted, checksum %08x", s.total, checksum);
}
