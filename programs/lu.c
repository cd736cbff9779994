/* Two triangular solves on an n x n x n grid, in the manner of the NAS benchmark LU. Each rank has a column of the grid.
 * A wavefront runs down the planes from one corner, and then back from the opposite one, so all messages are short and go
 * to neighbours. The right-hand side is made from a known solution, in integers that wrap, and every cell is checked. */
#include "example.h"

static int n, top, left, rows, columns;
static int north, south, west, east;

static uint32_t solution(int iteration, int k, int i, int j) {
  return k < n && i < n && j < n ? scramble(((iteration * n + k) * n + i) * n + j + 1) : 0;
}

/* The upper factor takes from a cell its three successors, and the lower one its three predecessors. */
static uint32_t upper(int t, int k, int i, int j) {
  if (k < 0 || i < 0 || j < 0) return 0;
  return solution(t, k, i, j) - solution(t, k + 1, i, j) - solution(t, k, i + 1, j) - solution(t, k, i, j + 1);
}

static uint32_t right_side(int t, int k, int i, int j) {
  return upper(t, k, i, j) - upper(t, k - 1, i, j) - upper(t, k, i - 1, j) - upper(t, k, i, j - 1);
}

/* `step` is 1 to start from the first cell, and -1 from the last. `row` and `column` carry the front. */
static void sweep(uint32_t *cells, int step, uint32_t *row, uint32_t *column) {
  int plane = rows * columns;
  uint32_t *cell = step > 0 ? cells : cells + n * plane - 1;
  for (int k = 0; k < n; k++) {
    memset(row, 0, columns * sizeof *row);
    memset(column, 0, rows * sizeof *column);
    MPI_Recv(row, columns, MPI_UINT32_T, step > 0 ? north : south, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Recv(column, rows, MPI_UINT32_T, step > 0 ? west : east, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int i = 0; i < rows; i++) {
      for (int j = 0; j < columns; j++, cell += step) {
        *cell += row[j] + column[i] + (k > 0 ? cell[-step * plane] : 0);
        row[j] = column[i] = *cell;
      }
    }
    MPI_Send(row, columns, MPI_UINT32_T, step > 0 ? south : north, 0, MPI_COMM_WORLD);
    MPI_Send(column, rows, MPI_UINT32_T, step > 0 ? east : west, 0, MPI_COMM_WORLD);
  }
}

static void take_column(void) {
  int width = grid_width(), height = ranks / width, x = rank % width, y = rank / width;
  if (n < width) stop(BAD_USAGE, "N must be at least %d on %d ranks", width, ranks);
  top = share_start(n, height, y);
  left = share_start(n, width, x);
  rows = share_start(n, height, y + 1) - top;
  columns = share_start(n, width, x + 1) - left;
  north = y > 0 ? rank - width : MPI_PROC_NULL;
  south = y + 1 < height ? rank + width : MPI_PROC_NULL;
  west = x > 0 ? rank - 1 : MPI_PROC_NULL;
  east = x + 1 < width ? rank + 1 : MPI_PROC_NULL;
}

int main(int argc, char **argv) {
  start(argc, argv, "lu [N] [SYSTEMS]");
  n = argument("N", 32, 1, 512);
  int systems = argument("SYSTEMS", 2, 1, 15);
  take_column();
  int count = n * rows * columns;
  uint32_t *cells = allocate(((uint64_t)systems * count + rows + columns) * sizeof *cells);
  uint32_t *front = cells + systems * count;
  for (int at = 0; at < systems * count; at++) {
    cells[at] = right_side(at / count, at / (rows * columns) % n, top + at / columns % rows, left + at % columns);
  }

  begin_region();
  for (int t = 0; t < systems; t++) {
    sweep(cells + t * count, 1, front, front + columns);
    sweep(cells + t * count, -1, front, front + columns);
  }
  end_region();

  int right = 1;
  uint32_t sum = 0;
  for (int at = 0; at < systems * count; at++) {
    right &= cells[at] == solution(at / count, at / (rows * columns) % n, top + at / columns % rows, left + at % columns);
    sum += cells[at];
  }
  return finish(right, "lu: %d systems of %d x %d x %d, checksum %08x", systems, n, n, n, sum_over_ranks(sum));
}
