/* Tridiagonal solves along every line of an n x n x n grid, one axis after another, in the manner of the NAS benchmarks BT
 * and SP. With q x q ranks the grid is cut into q x q x q blocks, and a rank has q of them along a diagonal. So all ranks
 * work in every step, and then shift a face to one of six partners on a cyclic square. The right-hand side is made from
 * a known solution, in integers that wrap, and every cell is checked. */
#include "example.h"

enum { AXES = 3 };

static int n, q, side;

/* Cells past the grid's end fill up the last blocks, and are 0. */
static uint32_t solution(int system, const int *at) {
  return at[0] < n && at[1] < n && at[2] < n ? scramble(((system * n + at[2]) * n + at[1]) * n + at[0] + 1) : 0;
}

/* Along each of the first `axes`, one factor takes from a cell its successor, and another its predecessor. */
static uint32_t right_side(int system, int *at, int axes) {
  if (axes == 0) return solution(system, at);
  int *along = &at[axes - 1], own = *along;
  uint32_t value = right_side(system, at, axes - 1);
  *along = own - 1;
  if (own > 0) value += value - right_side(system, at, axes - 1);
  *along = own + 1;
  value -= right_side(system, at, axes - 1);
  *along = own;
  return value;
}

/* Where a rank's block number `block` lies along an axis, in blocks. */
static int place_of(int block, int axis) {
  return axis == 0 ? (rank % q + block) % q : axis == 1 ? (rank / q + q - block) % q : block;
}

static void locate(int cell, int *at) {
  int block = cell / (side * side * side);
  for (int axis = 0; axis < AXES; axis++, cell /= side) at[axis] = place_of(block, axis) * side + cell % side;
}

/* The rank that has the next block along an axis, or with a `step` of -1 the one before. */
static int partner(int axis, int step) {
  static const int across[AXES] = {1, 0, -1}, down[AXES] = {0, 1, 1};
  return (rank % q + step * across[axis] + q) % q + q * ((rank / q + step * down[axis] + q) % q);
}

/* Running sums along an axis through one block, carried in and out by `face`. */
static void sum_lines(uint32_t *cells, int axis, int step, uint32_t *face) {
  int strides[AXES] = {1, side, side * side};
  for (int line = 0; line < side * side; line++) {
    uint32_t *cell = cells + line % side * strides[(axis + 1) % AXES] + line / side * strides[(axis + 2) % AXES];
    for (int i = 0; i < side; i++) face[line] = cell[(step > 0 ? i : side - 1 - i) * strides[axis]] += face[line];
  }
}

static void sweep(uint32_t *cells, int axis, int step, uint32_t *face) {
  memset(face, 0, side * side * sizeof *face);
  for (int stage = 0; stage < q; stage++) {
    int block = 0;
    while (place_of(block, axis) != (step > 0 ? stage : q - 1 - stage)) block++;
    if (stage > 0) {
      MPI_Sendrecv_replace(face, side * side, MPI_UINT32_T, partner(axis, step), 0, partner(axis, -step), 0,
                           MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    sum_lines(cells + block * side * side * side, axis, step, face);
  }
}

int main(int argc, char **argv) {
  start(argc, argv, "bt [N] [SYSTEMS]");
  n = argument("N", 32, 1, 512);
  int systems = argument("SYSTEMS", 2, 1, 15);
  q = grid_width();
  if (q * q != ranks) stop(BAD_USAGE, "needs a square number of ranks, not %d", ranks);
  side = divide_up(n, q);
  int count = q * side * side * side, at[AXES];
  uint32_t *cells = allocate(((uint64_t)systems * count + side * side) * sizeof *cells);
  for (int cell = 0; cell < systems * count; cell++) {
    locate(cell % count, at);
    cells[cell] = right_side(cell / count, at, AXES);
  }

  begin_region();
  for (int pass = 0; pass < systems * AXES; pass++) {
    sweep(cells + pass / AXES * count, pass % AXES, 1, cells + systems * count);
    sweep(cells + pass / AXES * count, pass % AXES, -1, cells + systems * count);
  }
  end_region();

  int right = 1;
  uint32_t sum = 0;
  for (int cell = 0; cell < systems * count; cell++) {
    locate(cell % count, at);
    right &= cells[cell] == solution(cell / count, at);
    sum += cells[cell];
  }
  return finish(right, "bt: %d systems of %d x %d x %d, checksum %08x", systems, n, n, n, sum_over_ranks(sum));
}
