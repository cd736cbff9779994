/* The problem of stencil.c, on a grid that lives in off-chip memory. A rank streams its tile through a few row buffers,
 * getting the next row and putting the last while it computes, and a barrier ends each iteration. The check solves the
 * problem again with all cuts moved. It uses the DMA library, so it builds for manymips alone. */
#include "stencil.h"
#include <manymips/dma.h>

enum { ROWS_IN = 4, ROWS_OUT = 2 };

static int n, iterations;
static uint32_t *buffers;

/* Off-chip memory holds two copies of the grid, with their rings. Iterations go from one to the other. */
static size_t offset_of(int copy, int row, int column) {
  return ((copy * (n + 2) + row) * (size_t)(n + 2) + column) * 4;
}

static uint32_t *buffer(struct tile tile, int index) { return buffers + index * (tile.columns + 2); }

/* Tiles overlap by their rings, but write the same values there. */
static void fill(struct tile tile) {
  struct mm_transfers writes = {0};
  for (int i = 0; tile.rows > 0 && i < tile.rows + 2; i++) {
    for (int j = 0; j < tile.columns + 2; j++) buffers[j] = first_value(n, tile.top + i, tile.left + j);
    for (int copy = 0; copy < 2; copy++) {
      mm_offchip_write(&writes, offset_of(copy, tile.top + i, tile.left), buffers, (tile.columns + 2) * 4);
    }
    mm_wait(&writes);
  }
}

static void stream_tile(struct tile tile, int from) {
  struct mm_transfers reads[ROWS_IN] = {{0}}, writes[ROWS_OUT] = {{0}};
  for (int i = 1, next = 0; i <= tile.rows; i++) {
    for (; next <= min(i + 2, tile.rows + 1); next++) {
      mm_offchip_read(&reads[next % ROWS_IN], offset_of(from, tile.top + next, tile.left), buffer(tile, next % ROWS_IN),
                      (tile.columns + 2) * 4);
    }
    for (int needed = i - 1; needed <= i + 1; needed++) mm_wait(&reads[needed % ROWS_IN]);
    mm_wait(&writes[i % ROWS_OUT]);
    uint32_t *out = buffer(tile, ROWS_IN + i % ROWS_OUT);
    average_row(buffer(tile, (i - 1) % ROWS_IN), buffer(tile, i % ROWS_IN), buffer(tile, (i + 1) % ROWS_IN), out,
                tile.columns);
    mm_offchip_write(&writes[i % ROWS_OUT], offset_of(1 - from, tile.top + i, tile.left + 1), out + 1,
                     tile.columns * 4);
  }
  for (int i = 0; i < ROWS_OUT; i++) mm_wait(&writes[i]);
}

static void iterate(struct tile tile) {
  for (int iteration = 0; iteration < iterations; iteration++) {
    stream_tile(tile, iteration % 2);
    MPI_Barrier(MPI_COMM_WORLD);
  }
}

static uint32_t checksum(struct tile tile) {
  struct mm_transfers read = {0};
  uint32_t sum = 0;
  for (int row = tile.top + 1; row <= tile.top + tile.rows; row++) {
    mm_offchip_read(&read, offset_of(iterations % 2, row, tile.left + 1), buffers, tile.columns * 4);
    mm_wait(&read);
    for (int j = 0; j < tile.columns; j++) sum += cell_checksum(n, row, tile.left + 1 + j, buffers[j]);
  }
  return sum_over_ranks(sum);
}

int main(int argc, char **argv) {
  start(argc, argv, "stream-stencil [N] [ITERATIONS]");
  n = argument("N", 512, 1, 16384);
  iterations = argument("ITERATIONS", 2, 0, 1000000);
  if (offset_of(2, 0, 0) > mm_offchip_bytes()) {
    stop(BAD_USAGE, "this size needs more off-chip memory: use --set offchip.bytes=%uKB",
         offset_of(2, 0, 0) / 1024 + 1);
  }
  struct tile tile = tile_of_rank(n, 0), moved = tile_of_rank(n, 1);
  buffers = allocate((ROWS_IN + ROWS_OUT) * (max(tile.columns, moved.columns) + 2) * sizeof *buffers);
  fill(tile);

  begin_region();
  iterate(tile);
  end_region();

  uint32_t sum = checksum(tile);
  fill(moved);
  MPI_Barrier(MPI_COMM_WORLD);
  iterate(moved);
  return finish(checksum(moved) == sum, "stream-stencil: %d x %d after %d iterations, checksum %08x", n, n, iterations,
                sum);
}
