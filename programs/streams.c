/* Three stream applications of 16 tasks, shaped like those of Matsutani and others, "Non-minimal Routing Strategy for
 * Networks-on-Chips". A task stands for an accelerator: it waits for a block on each input, and then sends one on each
 * output. It computes only a block's first word, a digest of its inputs, so that the network sets the pace. */
#include "example.h"

enum { TASKS = 16, MOST_FLOWS = 32, IN_FLIGHT = 2, WORDS_PER_VOLUME = 8 };

/* From each task of one range to each of another, with this volume in a block. A task comes after all that feed it. */
struct fan {
  int first_source, last_source, first_destination, last_destination, volume;
};

#define ONE(source, destination, volume) {source, source, destination, destination, volume}

/* Like a JPEG codec: a decoder and an encoder of eight stages each. */
static const struct fan chains[] = {
    ONE(0, 1, 1000),   ONE(1, 2, 1000),   ONE(2, 3, 1000),   ONE(3, 4, 1000),   ONE(4, 5, 1000),
    ONE(5, 6, 1000),   ONE(6, 7, 1000),   ONE(8, 9, 1000),   ONE(9, 10, 1000),  ONE(10, 11, 1000),
    ONE(11, 12, 1000), ONE(12, 13, 1000), ONE(13, 14, 1000), ONE(14, 15, 1000), {0},
};

/* Like a Viterbi decoder: a fork into four workers, which widen the data for their queues, and two joins. */
static const struct fan fork_join[] = {
    ONE(0, 1, 1000),  {1, 1, 2, 5, 250},     ONE(2, 6, 1000),     ONE(3, 7, 1000),
    ONE(4, 8, 1000),  ONE(5, 9, 1000),       {6, 9, 10, 11, 250}, ONE(10, 12, 500),
    ONE(11, 13, 500), {12, 13, 14, 14, 500}, ONE(14, 15, 500),    {0},
};

/* Like an IPsec accelerator: four streams look up two databases, and share two ciphers and two hashes. */
static const struct fan services[] = {
    ONE(14, 15, 50),   ONE(15, 5, 50),    {0, 3, 4, 5, 50},    {4, 5, 6, 7, 50},    {0, 1, 6, 6, 500},
    {2, 3, 7, 7, 500}, {6, 7, 8, 9, 500}, {8, 8, 10, 11, 500}, {9, 9, 12, 13, 500}, {0},
};

static const struct graph {
  const char *name;
  const struct fan *fans;
} graphs[] = {{"fork-join", fork_join}, {"services", services}, {"chains", chains}};

static struct flow {
  int source, destination, words;
  uint32_t *blocks; /* IN_FLIGHT of them, at the two ends only */
} flows[MOST_FLOWS];
static int flow_count;

static const struct graph *read_graph(void) {
  if (++command.next >= command.argc) return graphs;
  for (size_t i = 0; i < sizeof graphs / sizeof *graphs; i++) {
    if (strcmp(command.argv[command.next], graphs[i].name) == 0) return &graphs[i];
  }
  stop(BAD_USAGE, "GRAPH must be fork-join, services or chains; the usage is: %s", command.usage);
  return NULL;
}

static void list_flows(const struct fan *fan) {
  for (; fan->volume > 0; fan++) {
    for (int source = fan->first_source; source <= fan->last_source; source++) {
      for (int destination = fan->first_destination; destination <= fan->last_destination; destination++) {
        flows[flow_count++] = (struct flow){source, destination, WORDS_PER_VOLUME * fan->volume, NULL};
      }
    }
  }
}

static uint32_t *block_of(const struct flow *flow, int round) { return flow->blocks + round % IN_FLIGHT * flow->words; }

/* Every word of a block but the first. */
static uint32_t filler(const struct flow *flow, int index) { return (flow - flows) << 16 | index; }

/* Gives each flow of this rank its blocks, and lists the inputs and the outputs, each ending in NULL. */
static void attach(struct flow **inputs, struct flow **outputs) {
  int words = 0;
  for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
    if (flow->source == rank || flow->destination == rank) words += IN_FLIGHT * flow->words;
  }
  uint32_t *memory = allocate(words * sizeof *memory);
  for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
    if (flow->source != rank && flow->destination != rank) continue;
    flow->blocks = memory;
    memory += IN_FLIGHT * flow->words;
    *(flow->source == rank ? outputs++ : inputs++) = flow;
    for (int round = 0; round < IN_FLIGHT && flow->source == rank; round++) {
      for (int i = 0; i < flow->words; i++) block_of(flow, round)[i] = filler(flow, i);
    }
  }
  *inputs = *outputs = NULL;
}

static uint32_t digest(int task, int round, uint32_t inputs) { return scramble(inputs + round * TASKS + task + 1); }

static int receive(struct flow **inputs, int round, MPI_Request *requests) {
  int count = 0;
  for (struct flow *flow; (flow = inputs[count]); count++) {
    MPI_Irecv(block_of(flow, round), flow->words, MPI_UINT32_T, flow->source, 0, MPI_COMM_WORLD, &requests[count]);
  }
  return count;
}

/* Returns the sum of this task's digests. */
static uint32_t stream(struct flow **inputs, struct flow **outputs, int rounds) {
  MPI_Request receives[IN_FLIGHT][TASKS], sends[IN_FLIGHT][TASKS];
  int input_count = 0, send_counts[IN_FLIGHT] = {0};
  uint32_t total = 0;
  for (int round = 0; round < min(IN_FLIGHT, rounds); round++) input_count = receive(inputs, round, receives[round]);
  for (int round = 0; round < rounds; round++) {
    int slot = round % IN_FLIGHT, sent = 0;
    uint32_t sum = 0;
    MPI_Waitall(input_count, receives[slot], MPI_STATUSES_IGNORE);
    for (int i = 0; i < input_count; i++) sum += *block_of(inputs[i], round);
    if (round + IN_FLIGHT < rounds) receive(inputs, round, receives[slot]);
    total += digest(rank, round, sum);
    MPI_Waitall(send_counts[slot], sends[slot], MPI_STATUSES_IGNORE);
    for (struct flow *flow; (flow = outputs[sent]); sent++) {
      *block_of(flow, round) = digest(rank, round, sum);
      MPI_Issend(block_of(flow, round), flow->words, MPI_UINT32_T, flow->destination, 0, MPI_COMM_WORLD,
                 &sends[slot][sent]);
    }
    send_counts[slot] = sent;
  }
  for (int slot = 0; slot < IN_FLIGHT; slot++) MPI_Waitall(send_counts[slot], sends[slot], MPI_STATUSES_IGNORE);
  return total;
}

/* Works the whole graph out on this rank alone, and looks at every word of the last blocks that came. */
static int is_right(struct flow **inputs, int rounds, uint32_t total) {
  for (int round = 0; round < rounds; round++) {
    uint32_t sums[TASKS] = {0};
    for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
      sums[flow->destination] += digest(flow->source, round, sums[flow->source]);
    }
    total -= digest(rank, round, sums[rank]);
  }
  for (; *inputs; inputs++) {
    for (int i = 1; i < (*inputs)->words; i++) total |= block_of(*inputs, rounds - 1)[i] ^ filler(*inputs, i);
  }
  return total == 0;
}

int main(int argc, char **argv) {
  start(argc, argv, "streams [GRAPH] [BLOCKS]");
  const struct graph *graph = read_graph();
  int rounds = argument("BLOCKS", 16, 1, 1000000);
  if (ranks != TASKS) stop(BAD_USAGE, "needs 16 ranks, not %d: use -n 16", ranks);
  struct flow *inputs[TASKS], *outputs[TASKS];
  list_flows(graph->fans);
  attach(inputs, outputs);

  begin_region();
  uint32_t total = stream(inputs, outputs, rounds);
  end_region();

  return finish(is_right(inputs, rounds, total), "streams: %d blocks through %s, checksum %08x", rounds, graph->name,
                sum_over_ranks(total));
}
