/* A program that tells the network what it is about to do. Each round computes, scatters single words all over the chip,
 * and streams blocks to both neighbours. Unless HINTS is 0, it picks an operating point for each phase, and tells its
 * router where each word will go. A network that has no such registers ignores them. */
#include "kernel.h"
#include <manymips/router.h>

enum { STEPS = 20000, WORDS_SCATTERED = 64, BLOCK_WORDS = 256 };

static int hints, width;

/* Mode, clock and supply are set for the whole network, so one rank does it. */
static void run_network_at(int mode, int mhz) {
  if (hints && rank == 0) mm_set_operating_point(mode, mhz, MM_LEAST_MILLIVOLTS);
}

static int router_takes_hints(void) {
  return hints && mm_router_read(MM_OWN_ROUTER, MM_PORT_NODE, MM_ROUTER_PREDICTOR) != MM_ROUTER_ABSENT;
}

/* No predictor can know where a rank will send next, but the rank does. On a mesh, a packet goes along x first. */
static void announce(int partner) {
  int across = partner % width - rank % width, along = partner / width - rank / width;
  int along_y = along > 0 ? MM_PORT_PLUS_Y : along < 0 ? MM_PORT_MINUS_Y : MM_PORT_NODE;
  mm_set_custom_port(MM_OWN_ROUTER, MM_PORT_NODE, across > 0 ? MM_PORT_PLUS_X : across < 0 ? MM_PORT_MINUS_X : along_y);
}

static uint32_t compute(uint32_t state) {
  for (int step = 0; step < STEPS; step++) state = xorshift(state);
  return state;
}

/* In each step the ranks pair up anew. */
static int scatter(int round) {
  int right = 1, announces = router_takes_hints();
  for (int step = 0; step < WORDS_SCATTERED; step++) {
    int partner = (scramble(round * WORDS_SCATTERED + step + 1) % ranks + ranks - rank) % ranks;
    if (announces) announce(partner);
    uint32_t word = word_from(rank, 0), received;
    MPI_Sendrecv(&word, 1, MPI_UINT32_T, partner, 0, &received, 1, MPI_UINT32_T, partner, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    right &= came_from(&received, 1, partner);
  }
  /* What follows is long messages: many packets on one path. */
  if (announces) mm_set_predictor(MM_OWN_ROUTER, MM_PORT_NODE, MM_PREDICT_LATEST_PORT);
  return right;
}

static int stream(uint32_t *out, uint32_t *in, int step) {
  int to = (rank + step + ranks) % ranks, from = (rank - step + ranks) % ranks;
  MPI_Sendrecv(out, BLOCK_WORDS, MPI_UINT32_T, to, 1, in, BLOCK_WORDS, MPI_UINT32_T, from, 1, MPI_COMM_WORLD,
               MPI_STATUS_IGNORE);
  return came_from(in, BLOCK_WORDS, from);
}

int main(int argc, char **argv) {
  start(argc, argv, "phases [ROUNDS] [HINTS]");
  int rounds = argument("ROUNDS", 4, 1, 1000000), right = 1;
  hints = argument("HINTS", 1, 0, 1);
  width = grid_width();
  uint32_t *out = allocate(2 * BLOCK_WORDS * sizeof *out), state = rank + 1;
  fill(out, BLOCK_WORDS);

  begin_region();
  for (int round = 0; round < rounds; round++) {
    /* Nothing is sent, so the network may crawl. */
    run_network_at(3, 100);
    state = compute(state);
    /* Short messages arrive soonest through the fewest stages. */
    run_network_at(1, 411);
    right &= scatter(round);
    /* Long ones want the fastest clock. */
    run_network_at(3, 614);
    right &= stream(out, out + BLOCK_WORDS, 1) & stream(out, out + BLOCK_WORDS, -1);
    MPI_Barrier(MPI_COMM_WORLD);
  }
  end_region();

  return finish(right, "phases: %d rounds on %d ranks, checksum %08x", rounds, ranks, sum_over_ranks(state));
}
