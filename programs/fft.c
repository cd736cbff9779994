/* A two-dimensional FFT in double precision. Each rank transforms its rows, an all-to-all transposes the matrix, and
 * each rank transforms what were columns. Ranks beyond one for each row stay idle. The input is a product of two
 * geometric sequences, whose transform has a closed form, and every output is checked against that. */
#include "example.h"
#include <math.h>

typedef struct {
  double re, im;
} complex_t;

static const double PI = 3.14159265358979323846, TOLERANCE = 1e-9;

static int n;
static int rows; /* on each rank; the last busy one may have fewer */
static int own_rows;
static complex_t *roots; /* of unity: roots[k] = exp(-2 pi i k / n) */

static complex_t plus(complex_t a, complex_t b) { return (complex_t){a.re + b.re, a.im + b.im}; }
static complex_t minus(complex_t a, complex_t b) { return (complex_t){a.re - b.re, a.im - b.im}; }
static complex_t times(complex_t a, complex_t b) {
  return (complex_t){a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
static double norm(complex_t a) { return a.re * a.re + a.im * a.im; }
static complex_t over(complex_t a, complex_t b) { return times(a, (complex_t){b.re / norm(b), -b.im / norm(b)}); }
static complex_t polar(double radius, double angle) { return (complex_t){radius * cos(angle), radius * sin(angle)}; }

/* The input is down^i * across^j. Each ratio turns by a fixed angle, and shrinks by a factor of e over n steps. */
static const double DOWN_ANGLE = 1.0, ACROSS_ANGLE = 2.5;

static complex_t power(double angle, int exponent) { return polar(exp(-(double)exponent / n), angle * exponent); }

/* Term k of the transform of the sequence whose ratio is `ratio` and whose nth power is `last`. */
static complex_t series(complex_t ratio, complex_t last, int k) {
  complex_t one = {1, 0};
  return over(minus(one, last), minus(one, times(ratio, roots[k])));
}

static void transform(complex_t *line) {
  for (int i = 1, j = 0; i < n; i++) {
    int bit = n / 2;
    for (; j & bit; bit /= 2) j ^= bit;
    j |= bit;
    if (i >= j) continue;
    complex_t lower = line[i];
    line[i] = line[j];
    line[j] = lower;
  }
  for (int half = 1; half < n; half *= 2) {
    for (int k = 0; k < half; k++) {
      complex_t root = roots[k * (n / 2 / half)];
      for (complex_t *a = line + k; a < line + n; a += 2 * half) {
        complex_t turned = times(a[half], root);
        a[half] = minus(*a, turned);
        *a = plus(*a, turned);
      }
    }
  }
}

/* Column j of the local rows is `rows` elements at j * rows in `out`, so each rank's columns are one block. */
static void transpose(complex_t *matrix, complex_t *out, complex_t *in, MPI_Comm busy) {
  for (int i = 0; i < own_rows; i++) {
    for (int j = 0; j < n; j++) out[j * rows + i] = matrix[i * n + j];
  }
  MPI_Alltoall(out, 2 * rows * rows, MPI_DOUBLE, in, 2 * rows * rows, MPI_DOUBLE, busy);
  for (int first = 0; first < n; first += rows) {
    for (int i = 0; i < own_rows; i++) {
      for (int j = 0; j < min(rows, n - first); j++) matrix[i * n + first + j] = in[(first + i) * rows + j];
    }
  }
}

static void fill(complex_t *matrix) {
  for (int k = 0; k < n; k++) roots[k] = polar(1, -2 * PI * k / n);
  complex_t across = power(ACROSS_ANGLE, 1);
  for (int i = 0; i < own_rows; i++) {
    complex_t value = power(DOWN_ANGLE, rank * rows + i);
    for (int j = 0; j < n; j++, value = times(value, across)) matrix[i * n + j] = value;
  }
}

/* The result is left transposed. Adds the magnitudes of this rank's outputs to `total`. */
static int is_right(const complex_t *matrix, double *total) {
  complex_t down = power(DOWN_ANGLE, 1), last_down = power(DOWN_ANGLE, n);
  int right = 1;
  for (int i = 0; i < own_rows; i++) {
    complex_t across_term = series(power(ACROSS_ANGLE, 1), power(ACROSS_ANGLE, n), rank * rows + i);
    for (int j = 0; j < n; j++) {
      complex_t expected = times(across_term, series(down, last_down, j));
      right &= norm(minus(matrix[i * n + j], expected)) <= TOLERANCE * TOLERANCE * norm(expected);
      *total += sqrt(norm(matrix[i * n + j]));
    }
  }
  return right;
}

static MPI_Comm first_ranks(int count) {
  MPI_Group world, first;
  MPI_Comm comm;
  MPI_Comm_group(MPI_COMM_WORLD, &world);
  MPI_Group_range_incl(world, 1, (int[][3]){{0, count - 1, 1}}, &first);
  MPI_Comm_create(MPI_COMM_WORLD, first, &comm);
  MPI_Group_free(&first);
  MPI_Group_free(&world);
  return comm;
}

int main(int argc, char **argv) {
  start(argc, argv, "fft [N]");
  n = argument("N", 256, 2, 8192);
  if (n & (n - 1)) stop(BAD_USAGE, "N must be a power of two, such as 256");
  rows = divide_up(n, ranks);
  own_rows = max(min(rows, n - rank * rows), 0);
  int cells = divide_up(n, rows) * rows * rows;
  roots = allocate((n + 3ull * cells) * sizeof *roots);
  complex_t *matrix = roots + n, *out = matrix + cells, *in = out + cells;
  MPI_Comm busy = first_ranks(divide_up(n, rows));
  if (own_rows > 0) fill(matrix);

  begin_region();
  for (int i = 0; i < own_rows; i++) transform(matrix + i * n);
  if (own_rows > 0) transpose(matrix, out, in, busy);
  for (int i = 0; i < own_rows; i++) transform(matrix + i * n);
  end_region();

  double total = 0;
  int right = is_right(matrix, &total);
  MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (own_rows > 0) MPI_Comm_free(&busy);
  return finish(right, "fft: %d x %d transform, sum of magnitudes %.6e", n, n, total);
}
