/* Multigrid V-cycles for Poisson's equation on a periodic cube, in the manner of the NAS benchmark MG. Each rank holds
 * a box of every level, and swaps its faces with six neighbours, so messages range from long to a single cell. Once a
 * box cannot be halved, every rank gathers the whole level and goes on alone. The right-hand side is two waves, for
 * which the exact solution is known, and every cell is checked against it. */
#include "example.h"
#include <math.h>

enum { AXES = 3, CYCLES = 4, SWEEPS = 2, MOST_SIDE = 512, MOST_LEVELS = 12 };

static const double PI = 3.14159265358979323846, DAMPING = 6.0 / 7, TOLERANCE = 0.02;

struct level {
  int size[AXES];  /* of the box, which has a layer of halo cells round it */
  int pitch[AXES]; /* from a cell to the next along each axis */
  int cells;       /* with the halo */
  int is_whole;    /* held in full by every rank */
  double *u, *f, *residual;
};

static int n, grid[AXES] = {1, 1, 1}, place[AXES];
static struct level levels[MOST_LEVELS];
static int level_count;
static double *outgoing, *incoming;
static double cosines[MOST_SIDE]; /* of whole multiples of 2 pi / n */

#define FOR_EACH_CELL(size)             \
  for (int z = 0; z < (size)[2]; z++)   \
    for (int y = 0; y < (size)[1]; y++) \
      for (int x = 0; x < (size)[0]; x++)

static int cell_at(const struct level *level, int x, int y, int z) {
  return x + 1 + (y + 1) * level->pitch[1] + (z + 1) * level->pitch[2];
}

static int neighbour(int axis, int direction) {
  int at[AXES] = {place[0], place[1], place[2]};
  at[axis] = (at[axis] + direction + grid[axis]) % grid[axis];
  return at[0] + grid[0] * (at[1] + grid[1] * at[2]);
}

/* Fills one halo face of u, with the opposite face of the box on that side. */
static void fill_face(struct level *level, int axis, int direction) {
  int face[AXES] = {level->size[0], level->size[1], level->size[2]}, length = face[axis], count = 0;
  face[axis] = 1;
  double *from = level->u + (direction > 0 ? length - 1 : 0) * level->pitch[axis];
  double *to = level->u + (direction > 0 ? -1 : length) * level->pitch[axis];
  if (level->is_whole || grid[axis] == 1) {
    FOR_EACH_CELL(face) to[cell_at(level, x, y, z)] = from[cell_at(level, x, y, z)];
    return;
  }
  FOR_EACH_CELL(face) outgoing[count++] = from[cell_at(level, x, y, z)];
  MPI_Sendrecv(outgoing, count, MPI_DOUBLE, neighbour(axis, direction), 0, incoming, count, MPI_DOUBLE,
               neighbour(axis, -direction), 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  count = 0;
  FOR_EACH_CELL(face) to[cell_at(level, x, y, z)] = incoming[count++];
}

/* The equation is 6u - (the sum of u's six neighbours) = f. */
static void find_residual(struct level *level) {
  for (int axis = 0; axis < AXES; axis++) fill_face(level, axis, 1), fill_face(level, axis, -1);
  int row = level->pitch[1], plane = level->pitch[2];
  FOR_EACH_CELL(level->size) {
    int cell = cell_at(level, x, y, z);
    const double *u = level->u + cell;
    level->residual[cell] = level->f[cell] - 6 * *u + u[-1] + u[1] + u[-row] + u[row] + u[-plane] + u[plane];
  }
}

static void smooth(struct level *level) {
  for (int sweep = 0; sweep < SWEEPS; sweep++) {
    find_residual(level);
    FOR_EACH_CELL(level->size)
      level->u[cell_at(level, x, y, z)] += DAMPING / 6 * level->residual[cell_at(level, x, y, z)];
  }
}

/* The first cell, in the whole level, of a rank's box. */
static int corner_of(const struct level *box, const struct level *whole, int owner) {
  return cell_at(whole, owner % grid[0] * box->size[0], owner / grid[0] % grid[1] * box->size[1],
                 owner / grid[0] / grid[1] * box->size[2]) -
         cell_at(whole, 0, 0, 0);
}

static void cycle(struct level *level);

static void cycle_on_every_rank(struct level *box, struct level *whole) {
  int count = 0;
  FOR_EACH_CELL(box->size) outgoing[count++] = box->f[cell_at(box, x, y, z)];
  MPI_Allgather(outgoing, count, MPI_DOUBLE, whole->residual, count, MPI_DOUBLE, MPI_COMM_WORLD);
  const double *gathered = whole->residual;
  for (int owner = 0; owner < ranks; owner++) {
    double *f = whole->f + corner_of(box, whole, owner);
    FOR_EACH_CELL(box->size) f[cell_at(whole, x, y, z)] = *gathered++;
  }
  memset(whole->u, 0, whole->cells * sizeof(double));
  cycle(whole);
  const double *u = whole->u + corner_of(box, whole, rank);
  FOR_EACH_CELL(box->size) box->u[cell_at(box, x, y, z)] = u[cell_at(whole, x, y, z)];
}

static void cycle(struct level *level) {
  struct level *coarse = level + 1;
  if (coarse == levels + level_count) {
    smooth(level);
    return;
  }
  if (coarse->is_whole && !level->is_whole) {
    cycle_on_every_rank(level, coarse);
    return;
  }
  smooth(level);
  find_residual(level);
  memset(coarse->u, 0, coarse->cells * sizeof(double));
  memset(coarse->f, 0, coarse->cells * sizeof(double));
  /* The mean of eight cells, times four, since the cells are twice as far apart. */
  FOR_EACH_CELL(level->size)
    coarse->f[cell_at(coarse, x / 2, y / 2, z / 2)] += level->residual[cell_at(level, x, y, z)] / 2;
  cycle(coarse);
  FOR_EACH_CELL(level->size) level->u[cell_at(level, x, y, z)] += coarse->u[cell_at(coarse, x / 2, y / 2, z / 2)];
  smooth(level);
}

static void add_level(int side, int is_whole) {
  struct level *level = &levels[level_count++];
  level->is_whole = is_whole;
  level->cells = 1;
  for (int axis = 0; axis < AXES; axis++) {
    level->size[axis] = is_whole ? side : side / grid[axis];
    level->pitch[axis] = level->cells;
    level->cells *= level->size[axis] + 2;
  }
}

static void make_levels(void) {
  int side = n;
  for (; side > max(grid[0], 2); side /= 2) add_level(side, 0);
  add_level(side, 0);
  for (; side >= 2; side /= 2) add_level(side, 1);

  uint64_t face_cells = levels[0].cells / (levels[0].size[0] + 2) + 8, cells = 2 * face_cells;
  for (int i = 0; i < level_count; i++) cells += 3ull * levels[i].cells;
  outgoing = memset(allocate(cells * sizeof(double)), 0, cells * sizeof(double));
  incoming = outgoing + face_cells;
  double *next = incoming + face_cells;
  for (struct level *level = levels; level < levels + level_count; next += 3 * level++->cells) {
    level->u = next, level->f = next + level->cells, level->residual = next + 2 * level->cells;
  }
}

/* The solution at a cell of this rank's box, and the right-hand side that gives it. */
static double exact(int x, int y, int z, double *f) {
  static const int waves[][AXES] = {{1, 1, 0}, {1, 2, 3}};
  int at[AXES] = {x, y, z};
  double u = *f = 0;
  for (int wave = 0; wave < 2; wave++) {
    int phase = 0;
    double gain = 6;
    for (int axis = 0; axis < AXES; axis++) {
      phase += waves[wave][axis] * (place[axis] * levels[0].size[axis] + at[axis]);
      gain -= 2 * cosines[waves[wave][axis]];
    }
    u += cosines[phase % n];
    *f += gain * cosines[phase % n];
  }
  return u;
}

int main(int argc, char **argv) {
  start(argc, argv, "mg [N]");
  n = argument("N", 32, 8, MOST_SIDE);
  if (n & (n - 1)) stop(BAD_USAGE, "N must be a power of two, such as 32");
  int used = 1;
  for (int axis = 0; 2 * used <= ranks; axis = (axis + 1) % AXES) grid[axis] *= 2, used *= 2;
  if (used != ranks)
    stop(BAD_USAGE, "needs a power of two of ranks, not %d: use -n %d or -n %d", ranks, used, 2 * used);
  if (2 * grid[0] > n) stop(BAD_USAGE, "N must be at least %d on %d ranks", 2 * grid[0], ranks);
  place[0] = rank % grid[0], place[1] = rank / grid[0] % grid[1], place[2] = rank / grid[0] / grid[1];
  for (int i = 0; i < n; i++) cosines[i] = cos(2 * PI * i / n);
  make_levels();
  struct level *finest = levels;
  FOR_EACH_CELL(finest->size) exact(x, y, z, &finest->f[cell_at(finest, x, y, z)]);

  begin_region();
  for (int i = 0; i < CYCLES; i++) cycle(finest);
  end_region();

  double error = 0, f;
  int right = 1;
  FOR_EACH_CELL(finest->size) {
    double miss = fabs(finest->u[cell_at(finest, x, y, z)] - exact(x, y, z, &f));
    right &= miss < TOLERANCE;
    error = fmax(error, miss);
  }
  MPI_Allreduce(MPI_IN_PLACE, &error, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  return finish(right, "mg: %d x %d x %d after %d V-cycles, greatest error %.3e", n, n, n, CYCLES, error);
}
