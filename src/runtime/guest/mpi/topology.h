/* Virtual topologies. Ranks are never reordered: `placement` is what fits ranks to nodes. */
#ifndef MMPI_TOPOLOGY_H
#define MMPI_TOPOLOGY_H

#include "comm.h"

/* One allocation, so that it can be copied and freed whole. `values` holds two lists, one after the other:
 *   MPI_CART        the size of each dimension; whether each is periodic
 *   MPI_GRAPH       for each rank, where its edges end; the edges
 *   MPI_DIST_GRAPH  this rank's sources; its destinations; and then, if it is weighted, their weights */
struct mmpi_topology {
  size_t bytes;
  int kind;
  int lengths[2];
  bool is_weighted;
  int values[];
};

static inline const int *mmpi_second_list(const struct mmpi_topology *topology) {
  return topology->values + topology->lengths[0];
}

struct mmpi_topology *mmpi_make_topology(int kind, int first_length, const int first[], int second_length,
                                         const int second[], bool is_weighted);

/* Collective: a communicator of the first `size` ranks, which takes over the topology. */
int mmpi_create_with_topology(MPI_Comm comm, int size, struct mmpi_topology *topology, MPI_Comm *newcomm);

int mmpi_check_topology(MPI_Comm comm, int kind);

/* The rank that is `distance` away along a dimension of a Cartesian communicator, or MPI_PROC_NULL. */
int mmpi_shifted_rank(MPI_Comm comm, int dimension, int distance);

/* The neighbours of a rank in a graph. */
const int *mmpi_graph_neighbors(const struct mmpi_topology *graph, int rank, int *count);

static inline void mmpi_copy_ints(int target[], int room, const int source[], int count) {
  for (int i = 0; i < mmpi_min(room, count); i++) target[i] = source[i];
}

#endif
