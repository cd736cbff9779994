/* Counts the ways to place N queens. The placements of the first four rows are numbered and dealt out in turn, and each
 * rank completes its own by backtracking. The total is checked against the known one. */
#include "example.h"

enum { SPLIT_ROWS = 4, MOST_QUEENS = 18 };

static const uint32_t known_solutions[MOST_QUEENS + 1] = {
    1, 1, 0, 0, 2, 10, 4, 40, 92, 352, 724, 2680, 14200, 73712, 365596, 2279184, 14772512, 95815104, 666090624};

/* Each mask has a bit for every column of the next row that is attacked in its direction. */
static uint32_t complete(uint32_t all, uint32_t columns, uint32_t left, uint32_t right) {
  if (columns == all) return 1;
  uint32_t solutions = 0;
  for (uint32_t open = all & ~(columns | left | right); open; open &= open - 1) {
    uint32_t queen = open & -open;
    solutions += complete(all, columns | queen, (left | queen) << 1, (right | queen) >> 1);
  }
  return solutions;
}

/* The digits of `placement`, in base n, are the columns of the first queens. */
static uint32_t solutions_from(int n, int rows, int placement) {
  uint32_t columns = 0, left = 0, right = 0;
  for (int row = 0; row < rows; row++, placement /= n) {
    uint32_t queen = 1u << placement % n;
    if (queen & (columns | left | right)) return 0;
    columns |= queen;
    left = (left | queen) << 1;
    right = (right | queen) >> 1;
  }
  return complete((1u << n) - 1, columns, left, right);
}

int main(int argc, char **argv) {
  start(argc, argv, "nqueens [N]");
  int n = argument("N", 13, 1, MOST_QUEENS);
  int rows = min(n, SPLIT_ROWS), placements = 1;
  for (int row = 0; row < rows; row++) placements *= n;

  begin_region();
  uint32_t own = 0, total = 0;
  for (int first = 0; first < placements; first += ranks) {
    /* Each deal starts at another rank, or a rank count that n divides would give each rank one first column. */
    int placement = first + (rank + scramble(first) % ranks) % ranks;
    if (placement < placements) own += solutions_from(n, rows, placement);
  }
  MPI_Reduce(&own, &total, 1, MPI_UINT32_T, MPI_SUM, 0, MPI_COMM_WORLD);
  end_region();

  return finish(rank > 0 || total == known_solutions[n], "nqueens: %d queens have %u solutions", n, total);
}
