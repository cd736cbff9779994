/* Cannon's matrix product, modulo 2^32. The ranks form a square, and each holds a block of A, B and C. After a first
 * skew, every step multiplies the blocks at hand, then passes A's to the left and B's upwards. Matrices that do not
 * divide evenly are padded with zeros. */
#include "example.h"

enum matrix { A, B };

static int n;           /* of the matrices */
static int side;        /* of the square of ranks */
static int block;       /* rows and columns on each rank */
static int row, column; /* of this rank */

static uint32_t element(enum matrix matrix, int i, int j) {
  return i < n && j < n ? scramble(2 * (i * n + j) + matrix + 1) >> 24 : 0;
}

static int rank_at(int i, int j) { return (i + side) % side * side + (j + side) % side; }

/* Passes a block `up` rows and `left` columns on, round the edges, and takes the one that comes the same way. */
static void shift(uint32_t **held, uint32_t **spare, int up, int left) {
  if (rank_at(row - up, column - left) == rank) return;
  uint32_t *outgoing = *held;
  MPI_Sendrecv(outgoing, block * block, MPI_UINT32_T, rank_at(row - up, column - left), 0, *spare, block * block,
               MPI_UINT32_T, rank_at(row + up, column + left), 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  *held = *spare;
  *spare = outgoing;
}

/* Blocks of B are stored by columns. */
static void multiply_add(const uint32_t *a, const uint32_t *b, uint32_t *c, int size) {
  for (int i = 0; i < size; i++) {
    for (int j = 0; j < size; j++) {
      uint32_t sum = c[i * size + j];
      for (int k = 0; k < size; k++) sum += a[i * size + k] * b[j * size + k];
      c[i * size + j] = sum;
    }
  }
}

/* Freivalds's check of this rank's block: for vectors u and v, uCv must equal (uA)(Bv). Their elements are odd, so one
 * wrong element of C always shows. */
static int is_right(const uint32_t *c, uint32_t *u, uint32_t *v) {
  for (int i = 0; i < block; i++) {
    u[i] = scramble(2 * i + 1) | 1;
    v[i] = scramble(2 * i + 2) | 1;
  }
  uint32_t difference = 0;
  for (int k = 0; k < n; k++) {
    uint32_t ua = 0, bv = 0;
    for (int i = 0; i < block; i++) {
      ua += u[i] * element(A, row * block + i, k);
      bv += element(B, k, column * block + i) * v[i];
    }
    difference += ua * bv;
  }
  for (int i = 0; i < block; i++) {
    for (int j = 0; j < block; j++) difference -= u[i] * c[i * block + j] * v[j];
  }
  return difference == 0;
}

int main(int argc, char **argv) {
  start(argc, argv, "cannon [N]");
  n = argument("N", 256, 1, 16384);
  while ((side + 1) * (side + 1) <= ranks) side++;
  if (side * side != ranks) {
    stop(BAD_USAGE, "needs a square number of ranks, not %d: use -n %d or -n %d", ranks, side * side,
         (side + 1) * (side + 1));
  }
  row = rank / side;
  column = rank % side;
  block = divide_up(n, side);
  int cells = block * block;
  uint32_t *a = allocate(4ull * cells * sizeof *a), *b = a + cells, *c = b + cells, *spare = c + cells;
  for (int i = 0; i < block; i++) {
    for (int j = 0; j < block; j++) {
      a[i * block + j] = element(A, row * block + i, column * block + j);
      b[j * block + i] = element(B, row * block + i, column * block + j);
      c[i * block + j] = 0;
    }
  }

  begin_region();
  for (int step = 0; step < side; step++) {
    shift(&a, &spare, 0, step == 0 ? row : 1);
    shift(&b, &spare, step == 0 ? column : 1, 0);
    multiply_add(a, b, c, block);
  }
  end_region();

  uint32_t checksum = 0;
  for (int i = 0; i < block; i++) {
    for (int j = 0; j < block; j++) checksum += c[i * block + j] * ((row * block + i) * n + column * block + j + 1);
  }
  return finish(is_right(c, a, b), "cannon: %d x %d product, checksum %08x", n, n, sum_over_ranks(checksum));
}
