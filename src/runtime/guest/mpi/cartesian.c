/* Cartesian topologies, and what all topologies share. */
#include "topology.h"

struct mmpi_topology *mmpi_make_topology(int kind, int first_length, const int first[], int second_length,
                                         const int second[], bool is_weighted) {
  size_t bytes = sizeof(struct mmpi_topology) + (is_weighted ? 2 : 1) * (first_length + second_length) * sizeof(int);
  struct mmpi_topology *topology = mmpi_allocate(bytes);
  *topology = (struct mmpi_topology){bytes, kind, {first_length, second_length}, is_weighted};
  mmpi_copy_ints(topology->values, first_length, first, first_length);
  mmpi_copy_ints(topology->values + first_length, second_length, second, second_length);
  return topology;
}

static int create(MPI_Comm comm, MPI_Group group, struct mmpi_topology *topology, MPI_Comm *newcomm) {
  int error = mmpi_create_comm(comm, group, newcomm);
  if (*newcomm) (*newcomm)->topology = topology;
  else mmpi_free(topology);
  return error;
}

int mmpi_create_with_topology(MPI_Comm comm, int size, struct mmpi_topology *topology, MPI_Comm *newcomm) {
  if (size == comm->group->size) return create(comm, mmpi_retain_group(comm->group), topology, newcomm);
  uint16_t *members = mmpi_allocate(size * sizeof *members);
  for (int rank = 0; rank < size; rank++) members[rank] = mmpi_world_rank(comm->group, rank);
  return create(comm, mmpi_make_group(members, size), topology, newcomm);
}

int mmpi_check_topology(MPI_Comm comm, int kind) {
  static const char *const makers[] = {
      [MPI_CART] = "MPI_Cart_create", [MPI_GRAPH] = "MPI_Graph_create", [MPI_DIST_GRAPH] = "MPI_Dist_graph_create"};
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_REQUIRE(comm->topology && comm->topology->kind == kind, MPI_ERR_TOPOLOGY, "this needs a communicator from %s",
               makers[kind]);
  return MPI_SUCCESS;
}

int MPI_Topo_test(MPI_Comm comm, int *status) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *status = comm->topology ? comm->topology->kind : MPI_UNDEFINED;
  return MPI_SUCCESS;
}

enum { MOST_FACTORS = 32 };

/* A search for the factors, largest first, whose largest and smallest are closest together, and then largest. */
struct factoring {
  int count;
  int trial[MOST_FACTORS], best[MOST_FACTORS];
  int best_spread;
  int *divisors, divisor_count; /* of the whole product, rising from the first above 1 */
};

static bool power_reaches(int base, int exponent, int target) {
  int64_t power = 1;
  while (exponent-- > 0 && power < target) power *= base;
  return power >= target;
}

static void factor(struct factoring *search, int index, int product) {
  if (index == search->count - 1 || product == 1) {
    for (int i = index; i < search->count; i++) search->trial[i] = product;
    int spread = search->trial[0] - product;
    if (spread > search->best_spread) return;
    if (spread == search->best_spread && product <= search->best[search->count - 1]) return;
    search->best_spread = spread;
    mmpi_copy_ints(search->best, MOST_FACTORS, search->trial, search->count);
    return;
  }
  int largest = index > 0 ? mmpi_min(search->trial[index - 1], product) : product;
  for (int i = 0; i < search->divisor_count && search->divisors[i] <= largest; i++) {
    int candidate = search->divisors[i];
    if (product % candidate != 0 || !power_reaches(candidate, search->count - index, product)) continue;
    search->trial[index] = candidate;
    if (search->trial[0] - candidate <= search->best_spread) factor(search, index + 1, product / candidate);
  }
}

static void list_divisors(struct factoring *search, int product) {
  int small = 0, root = 1;
  for (; root <= product / root; root++) small += product % root == 0;
  search->divisors = mmpi_allocate(2 * small * sizeof(int));
  for (int i = 2; i < root; i++) {
    if (product % i == 0 && i != product / i) search->divisors[search->divisor_count++] = i;
  }
  for (int i = root - 1; i >= 1; i--) {
    if (product % i == 0) search->divisors[search->divisor_count++] = product / i;
  }
}

int MPI_Dims_create(int nnodes, int ndims, int dims[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_REQUIRE(nnodes > 0 && ndims >= 0, MPI_ERR_DIMS, "cannot lay %d ranks out in %d dimensions", nnodes, ndims);
  struct factoring search = {.best_spread = nnodes};
  int rest = nnodes;
  for (int i = 0; i < ndims; i++) {
    MMPI_REQUIRE(dims[i] == 0 || (dims[i] > 0 && rest % dims[i] == 0), MPI_ERR_DIMS, "the given sizes do not divide %d",
                 nnodes);
    if (dims[i] > 0) rest /= dims[i];
    else search.count = mmpi_min(search.count + 1, MOST_FACTORS);
  }
  MMPI_REQUIRE(search.count > 0 || rest == 1, MPI_ERR_DIMS, "the given sizes do not multiply to %d", nnodes);
  list_divisors(&search, rest);
  if (search.count > 0) factor(&search, 0, rest);
  mmpi_free(search.divisors);
  for (int i = 0, next = 0; i < ndims; i++) {
    if (dims[i] == 0) dims[i] = next < search.count ? search.best[next++] : 1;
  }
  return MPI_SUCCESS;
}

static int count_places(MPI_Comm comm, int ndims, const int dims[], int *places) {
  MMPI_TRY(mmpi_check_intracomm(comm));
  MMPI_REQUIRE(ndims >= 0, MPI_ERR_DIMS, "the number of dimensions is %d", ndims);
  *places = 1;
  for (int i = 0; i < ndims; i++) {
    MMPI_REQUIRE(dims[i] > 0, MPI_ERR_DIMS, "the size of dimension %d is %d", i, dims[i]);
    MMPI_REQUIRE(dims[i] <= comm->group->size / *places, MPI_ERR_DIMS,
                 "the grid has more places than the %d ranks; run with more", comm->group->size);
    *places *= dims[i];
  }
  return MPI_SUCCESS;
}

int MPI_Cart_create(MPI_Comm comm_old, int ndims, const int dims[], const int periods[], int reorder,
                    MPI_Comm *comm_cart) {
  MMPI_ENTER(comm_old);
  (void)reorder;
  int places;
  MMPI_TRY(count_places(comm_old, ndims, dims, &places));
  return mmpi_create_with_topology(comm_old, places, mmpi_make_topology(MPI_CART, ndims, dims, ndims, periods, false),
                                   comm_cart);
}

int MPI_Cart_map(MPI_Comm comm, int ndims, const int dims[], const int periods[], int *newrank) {
  MMPI_ENTER(comm);
  (void)periods;
  int places;
  MMPI_TRY(count_places(comm, ndims, dims, &places));
  *newrank = comm->rank < places ? comm->rank : MPI_UNDEFINED;
  return MPI_SUCCESS;
}

/* How far apart the ranks of neighbours are along a dimension. */
static int stride_of(const struct mmpi_topology *grid, int dimension) {
  int stride = 1;
  while (++dimension < grid->lengths[0]) stride *= grid->values[dimension];
  return stride;
}

static int coordinate_of(const struct mmpi_topology *grid, int rank, int dimension) {
  return rank / stride_of(grid, dimension) % grid->values[dimension];
}

/* Brings a coordinate into range if its dimension is periodic, and returns whether it is in range. */
static bool wrap(const struct mmpi_topology *grid, int dimension, int *coordinate) {
  int size = grid->values[dimension];
  if (mmpi_second_list(grid)[dimension]) *coordinate = (*coordinate % size + size) % size;
  return *coordinate >= 0 && *coordinate < size;
}

int mmpi_shifted_rank(MPI_Comm comm, int dimension, int distance) {
  const struct mmpi_topology *grid = comm->topology;
  int own = coordinate_of(grid, comm->rank, dimension), other = own + distance;
  return wrap(grid, dimension, &other) ? comm->rank + (other - own) * stride_of(grid, dimension) : MPI_PROC_NULL;
}

static int get_coordinates(MPI_Comm comm, int rank, int maxdims, int coords[]) {
  int ndims = comm->topology->lengths[0];
  MMPI_REQUIRE(rank >= 0 && rank < comm->group->size, MPI_ERR_RANK, "there is no rank %d in a grid of %d", rank,
               comm->group->size);
  MMPI_REQUIRE(maxdims >= ndims, MPI_ERR_ARG, "the grid has %d dimensions, but there is room for %d", ndims, maxdims);
  for (int i = 0; i < ndims; i++) coords[i] = coordinate_of(comm->topology, rank, i);
  return MPI_SUCCESS;
}

int MPI_Cartdim_get(MPI_Comm comm, int *ndims) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  *ndims = comm->topology->lengths[0];
  return MPI_SUCCESS;
}

int MPI_Cart_get(MPI_Comm comm, int maxdims, int dims[], int periods[], int coords[]) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  const struct mmpi_topology *grid = comm->topology;
  mmpi_copy_ints(dims, maxdims, grid->values, grid->lengths[0]);
  mmpi_copy_ints(periods, maxdims, mmpi_second_list(grid), grid->lengths[1]);
  return get_coordinates(comm, comm->rank, maxdims, coords);
}

int MPI_Cart_coords(MPI_Comm comm, int rank, int maxdims, int coords[]) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  return get_coordinates(comm, rank, maxdims, coords);
}

int MPI_Cart_rank(MPI_Comm comm, const int coords[], int *rank) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  const struct mmpi_topology *grid = comm->topology;
  int found = 0;
  for (int i = 0; i < grid->lengths[0]; i++) {
    int coordinate = coords[i];
    MMPI_REQUIRE(wrap(grid, i, &coordinate), MPI_ERR_ARG,
                 "coordinate %d is outside dimension %d, which is not periodic", coordinate, i);
    found = found * grid->values[i] + coordinate;
  }
  *rank = found;
  return MPI_SUCCESS;
}

int MPI_Cart_shift(MPI_Comm comm, int direction, int disp, int *rank_source, int *rank_dest) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  MMPI_REQUIRE(direction >= 0 && direction < comm->topology->lengths[0], MPI_ERR_DIMS, "the grid has no dimension %d",
               direction);
  *rank_source = mmpi_shifted_rank(comm, direction, -disp);
  *rank_dest = mmpi_shifted_rank(comm, direction, disp);
  return MPI_SUCCESS;
}

/* Every rank can work out its own part of the grid, so nothing is gathered. */
int MPI_Cart_sub(MPI_Comm comm, const int remain_dims[], MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_CART));
  const struct mmpi_topology *grid = comm->topology;
  int ndims = grid->lengths[0], kept = 0, size = 1, dims[ndims + 1], periods[ndims + 1];
  for (int i = 0; i < ndims; i++) {
    if (!remain_dims[i]) continue;
    size *= dims[kept] = grid->values[i];
    periods[kept++] = mmpi_second_list(grid)[i];
  }
  uint16_t *members = mmpi_allocate(size * sizeof *members);
  for (int member = 0; member < size; member++) {
    int rank = comm->rank;
    for (int i = ndims - 1, rest = member; i >= 0; i--) {
      if (!remain_dims[i]) continue;
      rank += (rest % grid->values[i] - coordinate_of(grid, comm->rank, i)) * stride_of(grid, i);
      rest /= grid->values[i];
    }
    members[member] = mmpi_world_rank(comm->group, rank);
  }
  return create(comm, mmpi_make_group(members, size), mmpi_make_topology(MPI_CART, kept, dims, kept, periods, false),
                newcomm);
}
