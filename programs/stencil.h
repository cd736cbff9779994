/* The problem that stencil and stream-stencil both solve: in each iteration every cell of an n x n grid becomes the
 * mean of itself and its four neighbours, rounded down. A ring of cells that never change surrounds the grid. */
#ifndef STENCIL_H
#define STENCIL_H

#include "example.h"

/* Rows and columns count from 0 at the ring, so the grid's own are 1 to n. */
static inline uint32_t first_value(int n, int row, int column) { return scramble(row * (n + 2) + column + 1) >> 8; }

/* A cell's part in the checksum, which is a sum, and so the same however the grid is cut. */
static inline uint32_t cell_checksum(int n, int row, int column, uint32_t value) {
  return value * (2 * (row * (n + 2) + column) + 1);
}

/* Each row has `columns` cells, and one more at either end. */
static inline void average_row(const uint32_t *above, const uint32_t *row, const uint32_t *below, uint32_t *out,
                               int columns) {
  for (int j = 1; j <= columns; j++) out[j] = (above[j] + row[j - 1] + row[j] + row[j + 1] + below[j]) / 5;
}

enum side { NORTH, SOUTH, WEST, EAST, SIDES };

/* A rank's part of the grid. Ranks for which the grid is too small get none. */
struct tile {
  int top, left; /* the row above it and the column left of it */
  int rows, columns;
  int neighbours[SIDES];
};

static inline int cut_at(int n, int parts, int index, int moved) {
  return index == 0 ? 0 : index == parts ? n : share_start(n, parts, index) + moved;
}

/* `moved` is 0, or 1 to move every cut by a cell. Tiles have two rows and columns or more, so that both can be done. */
static inline struct tile tile_of_rank(int n, int moved) {
  int width = grid_width(), x = rank % width, y = rank / width;
  int across = min(width, max(n / 2, 1)), down = min(ranks / width, max(n / 2, 1));
  struct tile tile = {.neighbours = {MPI_PROC_NULL, MPI_PROC_NULL, MPI_PROC_NULL, MPI_PROC_NULL}};
  if (x >= across || y >= down) return tile;
  tile.top = cut_at(n, down, y, moved);
  tile.left = cut_at(n, across, x, moved);
  tile.rows = cut_at(n, down, y + 1, moved) - tile.top;
  tile.columns = cut_at(n, across, x + 1, moved) - tile.left;
  if (y > 0) tile.neighbours[NORTH] = rank - width;
  if (y + 1 < down) tile.neighbours[SOUTH] = rank + width;
  if (x > 0) tile.neighbours[WEST] = rank - 1;
  if (x + 1 < across) tile.neighbours[EAST] = rank + 1;
  return tile;
}

#endif
