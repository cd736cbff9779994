/* Conjugate gradients on a random sparse matrix, in the manner of the NAS benchmark CG. Each rank has a run of rows. An
 * iteration gathers the whole search direction on every rank, and sums two dot products. The right-hand side is made
 * from a known solution, and every element of the result is checked against it. */
#include "example.h"
#include <math.h>

/* Off the diagonal, row i has one entry for each of several pairings of the rows, which keeps the matrix symmetric. Its
 * eigenvalues then lie within DIAGONAL +- PAIRINGS, for a condition number of at most 3. */
enum { PAIRINGS = 10, DIAGONAL = 2 * PAIRINGS, ITERATIONS = 15 };

/* After 15 iterations at that condition number the error's norm is under 10^-8 of the solution's. */
static const double TOLERANCE = 1e-6;

static int n, first_row, rows;
static int (*columns)[PAIRINGS];
static double (*entries)[PAIRINGS];

static double uniform(uint32_t seed) { return scramble(seed) / 4294967296.0; }
static double solution(int row) { return 1 + uniform(row + 1); }

static void make_matrix(void) {
  for (int i = 0; i < rows; i++) {
    for (int k = 0; k < PAIRINGS; k++) {
      int row = first_row + i, column = (scramble(k + 1) % n + n - row) % n;
      columns[i][k] = column;
      entries[i][k] = 2 * uniform(min(row, column) * PAIRINGS + k + 1) - 1;
    }
  }
}

/* `whole` has all n elements, `product` this rank's. */
static void multiply(const double *whole, double *product) {
  for (int i = 0; i < rows; i++) {
    double sum = DIAGONAL * whole[first_row + i];
    for (int k = 0; k < PAIRINGS; k++) sum += entries[i][k] * whole[columns[i][k]];
    product[i] = sum;
  }
}

static double dot(const double *a, const double *b) {
  double sum = 0;
  for (int i = 0; i < rows; i++) sum += a[i] * b[i];
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return sum;
}

/* `residual` starts as the right-hand side. */
static void solve(double *x, double *residual, double *direction, double *product, int share) {
  double *own_direction = direction + first_row, size = dot(residual, residual);
  for (int i = 0; i < rows; i++) x[i] = 0, own_direction[i] = residual[i];
  for (int iteration = 0; iteration < ITERATIONS && size > 0; iteration++) {
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DOUBLE, direction, share, MPI_DOUBLE, MPI_COMM_WORLD);
    multiply(direction, product);
    double step = size / dot(own_direction, product);
    for (int i = 0; i < rows; i++) x[i] += step * own_direction[i], residual[i] -= step * product[i];
    double old_size = size;
    size = dot(residual, residual);
    for (int i = 0; i < rows; i++) own_direction[i] = residual[i] + size / old_size * own_direction[i];
  }
}

int main(int argc, char **argv) {
  start(argc, argv, "cg [N]");
  n = argument("N", 2048, 1, 1 << 24);
  int share = divide_up(n, ranks);
  first_row = rank * share;
  rows = max(min(share, n - first_row), 0);
  double *direction =
      allocate(((uint64_t)ranks + 3) * share * sizeof(double) + share * (uint64_t)(sizeof *entries + sizeof *columns));
  double *x = direction + ranks * share, *residual = x + share, *product = residual + share;
  entries = (void *)(product + share);
  columns = (void *)(entries + share);
  make_matrix();
  for (int row = 0; row < ranks * share; row++) direction[row] = solution(row);
  multiply(direction, residual);

  begin_region();
  solve(x, residual, direction, product, share);
  end_region();

  int right = 1;
  for (int i = 0; i < rows; i++) right &= fabs(x[i] - solution(first_row + i)) < TOLERANCE;
  return finish(right, "cg: %d unknowns, norm of the solution %.5f", n, sqrt(dot(x, x)));
}
