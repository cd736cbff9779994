/* A five-point stencil. Each rank holds a tile of the grid, and swaps its edges with four neighbours in every
 * iteration. The check solves the problem again with all cuts moved, so that other cells travel, and compares
 * checksums. */
#include "stencil.h"

static int n, iterations;

/* A tile's cells with a ring round them, twice, and the two columns that go out and the two that come in. */
static uint64_t words_for(struct tile tile) { return 2ull * (tile.rows + 2) * (tile.columns + 2) + 4 * tile.rows; }

static void fill(struct tile tile, uint32_t *cells) {
  uint32_t *copy = cells + (tile.rows + 2) * (tile.columns + 2);
  for (int i = 0; i < tile.rows + 2; i++) {
    for (int j = 0; j < tile.columns + 2; j++) *cells++ = *copy++ = first_value(n, tile.top + i, tile.left + j);
  }
}

static void swap_edges(const struct tile *tile, uint32_t *cells, uint32_t *columns) {
  int rows = tile->rows, pitch = tile->columns + 2;
  uint32_t *out[SIDES] = {cells + pitch + 1, cells + rows * pitch + 1, columns, columns + rows};
  uint32_t *in[SIDES] = {cells + 1, cells + (rows + 1) * pitch + 1, columns + 2 * rows, columns + 3 * rows};
  int lengths[SIDES] = {tile->columns, tile->columns, rows, rows};
  for (int i = 0; i < rows; i++) {
    out[WEST][i] = cells[(i + 1) * pitch + 1];
    out[EAST][i] = cells[(i + 1) * pitch + tile->columns];
  }
  MPI_Request requests[2 * SIDES];
  for (int side = 0; side < SIDES; side++) {
    MPI_Irecv(in[side], lengths[side], MPI_UINT32_T, tile->neighbours[side], 0, MPI_COMM_WORLD, &requests[side]);
  }
  for (int side = 0; side < SIDES; side++) {
    MPI_Isend(out[side], lengths[side], MPI_UINT32_T, tile->neighbours[side], 0, MPI_COMM_WORLD,
              &requests[SIDES + side]);
  }
  MPI_Waitall(2 * SIDES, requests, MPI_STATUSES_IGNORE);
  for (int i = 0; i < rows; i++) {
    if (tile->neighbours[WEST] != MPI_PROC_NULL) cells[(i + 1) * pitch] = in[WEST][i];
    if (tile->neighbours[EAST] != MPI_PROC_NULL) cells[(i + 1) * pitch + tile->columns + 1] = in[EAST][i];
  }
}

/* Returns the copy of the tile that holds the result. */
static uint32_t *iterate(struct tile tile, uint32_t *cells) {
  int pitch = tile.columns + 2;
  uint32_t *next = cells + (tile.rows + 2) * pitch, *columns = next + (tile.rows + 2) * pitch;
  for (int iteration = 0; iteration < iterations; iteration++) {
    swap_edges(&tile, cells, columns);
    for (int i = 1; i <= tile.rows; i++) {
      average_row(cells + (i - 1) * pitch, cells + i * pitch, cells + (i + 1) * pitch, next + i * pitch, tile.columns);
    }
    uint32_t *old = cells;
    cells = next;
    next = old;
  }
  return cells;
}

static uint32_t checksum(struct tile tile, const uint32_t *cells) {
  uint32_t sum = 0;
  for (int i = 1; i <= tile.rows; i++) {
    for (int j = 1; j <= tile.columns; j++) {
      sum += cell_checksum(n, tile.top + i, tile.left + j, cells[i * (tile.columns + 2) + j]);
    }
  }
  return sum_over_ranks(sum);
}

int main(int argc, char **argv) {
  start(argc, argv, "stencil [N] [ITERATIONS]");
  n = argument("N", 256, 1, 32768);
  iterations = argument("ITERATIONS", 32, 0, 1000000);
  struct tile tile = tile_of_rank(n, 0), moved = tile_of_rank(n, 1);
  uint64_t words = words_for(tile) > words_for(moved) ? words_for(tile) : words_for(moved);
  uint32_t *cells = allocate(words * sizeof *cells);
  fill(tile, cells);

  begin_region();
  uint32_t *result = iterate(tile, cells);
  end_region();

  uint32_t sum = checksum(tile, result);
  fill(moved, cells);
  int agrees = checksum(moved, iterate(moved, cells)) == sum;
  return finish(agrees, "stencil: %d x %d after %d iterations, checksum %08x", n, n, iterations, sum);
}
