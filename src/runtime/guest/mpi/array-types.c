/* Datatypes for parts of arrays, built one dimension at a time from the one that varies fastest. */
#include "derived-types.h"

/* Of a dimension's `size` indexes, runs of `run` that are `period` apart are taken, from `start` on. */
struct selection {
  int size, start, run, period;
};

/* Replaces `*type`, which describes one index of a dimension, by one for the whole dimension. */
static int add_dimension(MPI_Datatype *type, struct selection selection) {
  MPI_Datatype element = *type, runs;
  MPI_Aint extent = element->extent;
  int left = mmpi_max(selection.size - selection.start, 0);
  int whole_runs = left < selection.run ? 0 : (left - selection.run) / selection.period + 1;
  int last_start = whole_runs * selection.period;
  int error = mmpi_make_hvector(whole_runs, selection.run, selection.period * extent, element, &runs);
  if (error == MPI_SUCCESS) {
    int lengths[] = {1, mmpi_max(left - last_start, 0)};
    MPI_Aint offsets[] = {selection.start * extent, (selection.start + last_start) * extent};
    error = mmpi_make_struct(2, lengths, offsets, (MPI_Datatype[]){runs, element}, type);
    mmpi_release_type(runs);
  }
  if (error == MPI_SUCCESS) mmpi_set_bounds(*type, 0, selection.size * extent);
  mmpi_release_type(element);
  return error;
}

static int make_array_type(const struct mmpi_recipe *recipe, int ndims, const struct selection selections[], int order,
                           MPI_Datatype *newtype) {
  MMPI_REQUIRE(order == MPI_ORDER_C || order == MPI_ORDER_FORTRAN, MPI_ERR_ARG, "the order is %d", order);
  MMPI_TRY(mmpi_check_type(recipe->types[0]));
  MPI_Datatype type = mmpi_retain_type(recipe->types[0]);
  for (int i = 0; i < ndims; i++) MMPI_TRY(add_dimension(&type, selections[order == MPI_ORDER_C ? ndims - 1 - i : i]));
  struct mmpi_derived_type *derived;
  int error = mmpi_begin_type(recipe, &derived);
  if (error == MPI_SUCCESS)
    error = mmpi_finish_type(derived, (struct mmpi_layout){.blocks = 1, .length = 1, .type = type}, newtype);
  mmpi_release_type(type);
  return error;
}

enum { MOST_DIMENSIONS = 32 };

static int check_ndims(int ndims) {
  MMPI_REQUIRE(ndims >= 1 && ndims <= MOST_DIMENSIONS, MPI_ERR_DIMS, "an array has 1 to %d dimensions, not %d",
               MOST_DIMENSIONS, ndims);
  return MPI_SUCCESS;
}

int MPI_Type_create_subarray(int ndims, const int sizes[], const int subsizes[], const int starts[], int order,
                             MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_ndims(ndims));
  struct selection selections[MOST_DIMENSIONS];
  for (int i = 0; i < ndims; i++) {
    MMPI_REQUIRE(sizes[i] > 0 && starts[i] >= 0 && subsizes[i] >= 0 && subsizes[i] <= sizes[i] - starts[i], MPI_ERR_ARG,
                 "%d elements from %d on do not fit dimension %d, which has %d", subsizes[i], starts[i], i, sizes[i]);
    selections[i] = (struct selection){sizes[i], starts[i], subsizes[i], sizes[i] + 1};
  }
  struct mmpi_recipe recipe = {MPI_COMBINER_SUBARRAY,
                               {{1, &ndims}, {ndims, sizes}, {ndims, subsizes}, {ndims, starts}, {1, &order}},
                               .type_count = 1,
                               .types = &oldtype};
  return make_array_type(&recipe, ndims, selections, order, newtype);
}

static int run_length(int size, int distribution, int argument, int ranks) {
  if (distribution == MPI_DISTRIBUTE_NONE) return size;
  if (argument != MPI_DISTRIBUTE_DFLT_DARG) return argument;
  return distribution == MPI_DISTRIBUTE_CYCLIC ? 1 : (size + ranks - 1) / ranks;
}

int MPI_Type_create_darray(int size, int rank, int ndims, const int gsizes[], const int distribs[], const int dargs[],
                           const int psizes[], int order, MPI_Datatype oldtype, MPI_Datatype *newtype) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_ndims(ndims));
  MMPI_REQUIRE(rank >= 0 && rank < size, MPI_ERR_RANK, "there is no rank %d among %d", rank, size);
  struct selection selections[MOST_DIMENSIONS];
  for (int i = ndims - 1, rest = rank; i >= 0; rest /= psizes[i--]) {
    MMPI_REQUIRE(gsizes[i] > 0 && psizes[i] > 0, MPI_ERR_ARG, "dimension %d has no elements or no ranks", i);
    int run = run_length(gsizes[i], distribs[i], dargs[i], psizes[i]);
    MMPI_REQUIRE(run > 0, MPI_ERR_ARG, "the block size of dimension %d is %d", i, run);
    selections[i] = (struct selection){gsizes[i], rest % psizes[i] * run, run, psizes[i] * run};
  }
  struct mmpi_recipe recipe = {MPI_COMBINER_DARRAY,
                               {{3, (int[]){size, rank, ndims}},
                                {ndims, gsizes},
                                {ndims, distribs},
                                {ndims, dargs},
                                {ndims, psizes},
                                {1, &order}},
                               .type_count = 1,
                               .types = &oldtype};
  return make_array_type(&recipe, ndims, selections, order, newtype);
}
