/* Graph topologies, whole and distributed. */
#include "collective.h"
#include "topology.h"
#include <string.h>

static int check_ranks(int count, const int ranks[], int size) {
  MMPI_REQUIRE(count >= 0, MPI_ERR_ARG, "the number of edges is %d", count);
  for (int i = 0; i < count; i++) {
    MMPI_REQUIRE(ranks[i] >= 0 && ranks[i] < size, MPI_ERR_RANK, "an edge has rank %d, in a graph of %d", ranks[i],
                 size);
  }
  return MPI_SUCCESS;
}

static int check_graph(MPI_Comm comm, int nnodes, const int index[], const int edges[]) {
  MMPI_TRY(mmpi_check_intracomm(comm));
  MMPI_REQUIRE(nnodes >= 0 && nnodes <= comm->group->size, MPI_ERR_ARG, "a graph of %d does not fit %d ranks", nnodes,
               comm->group->size);
  return check_ranks(nnodes > 0 ? index[nnodes - 1] : 0, edges, nnodes);
}

int MPI_Graph_create(MPI_Comm comm_old, int nnodes, const int index[], const int edges[], int reorder,
                     MPI_Comm *comm_graph) {
  MMPI_ENTER(comm_old);
  (void)reorder;
  MMPI_TRY(check_graph(comm_old, nnodes, index, edges));
  int nedges = nnodes > 0 ? index[nnodes - 1] : 0;
  return mmpi_create_with_topology(comm_old, nnodes, mmpi_make_topology(MPI_GRAPH, nnodes, index, nedges, edges, false),
                                   comm_graph);
}

int MPI_Graph_map(MPI_Comm comm, int nnodes, const int index[], const int edges[], int *newrank) {
  MMPI_ENTER(comm);
  MMPI_TRY(check_graph(comm, nnodes, index, edges));
  *newrank = comm->rank < nnodes ? comm->rank : MPI_UNDEFINED;
  return MPI_SUCCESS;
}

int MPI_Graphdims_get(MPI_Comm comm, int *nnodes, int *nedges) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_GRAPH));
  *nnodes = comm->topology->lengths[0];
  *nedges = comm->topology->lengths[1];
  return MPI_SUCCESS;
}

int MPI_Graph_get(MPI_Comm comm, int maxindex, int maxedges, int index[], int edges[]) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_GRAPH));
  const struct mmpi_topology *graph = comm->topology;
  mmpi_copy_ints(index, maxindex, graph->values, graph->lengths[0]);
  mmpi_copy_ints(edges, maxedges, mmpi_second_list(graph), graph->lengths[1]);
  return MPI_SUCCESS;
}

const int *mmpi_graph_neighbors(const struct mmpi_topology *graph, int rank, int *count) {
  int first = rank > 0 ? graph->values[rank - 1] : 0;
  *count = graph->values[rank] - first;
  return mmpi_second_list(graph) + first;
}

static int get_neighbors(MPI_Comm comm, int rank, int room, int neighbors[], int *count) {
  MMPI_TRY(mmpi_check_topology(comm, MPI_GRAPH));
  MMPI_TRY(check_ranks(1, &rank, comm->group->size));
  const int *found = mmpi_graph_neighbors(comm->topology, rank, count);
  mmpi_copy_ints(neighbors, room, found, *count);
  return MPI_SUCCESS;
}

int MPI_Graph_neighbors_count(MPI_Comm comm, int rank, int *nneighbors) {
  MMPI_ENTER(comm);
  return get_neighbors(comm, rank, 0, NULL, nneighbors);
}

int MPI_Graph_neighbors(MPI_Comm comm, int rank, int maxneighbors, int neighbors[]) {
  MMPI_ENTER(comm);
  int count;
  return get_neighbors(comm, rank, maxneighbors, neighbors, &count);
}

static int *weights_of(struct mmpi_topology *graph) { return graph->values + graph->lengths[0] + graph->lengths[1]; }

int MPI_Dist_graph_create_adjacent(MPI_Comm comm_old, int indegree, const int sources[], const int *sourceweights,
                                   int outdegree, const int destinations[], const int *destweights, MPI_Info info,
                                   int reorder, MPI_Comm *comm_dist_graph) {
  MMPI_ENTER(comm_old);
  (void)info, (void)reorder;
  MMPI_TRY(mmpi_check_intracomm(comm_old));
  int size = comm_old->group->size;
  MMPI_TRY(check_ranks(indegree, sources, size));
  MMPI_TRY(check_ranks(outdegree, destinations, size));
  struct mmpi_topology *graph =
      mmpi_make_topology(MPI_DIST_GRAPH, indegree, sources, outdegree, destinations, sourceweights != MPI_UNWEIGHTED);
  if (graph->is_weighted) {
    mmpi_copy_ints(weights_of(graph), indegree, sourceweights, indegree);
    mmpi_copy_ints(weights_of(graph) + indegree, outdegree, destweights, outdegree);
  }
  return mmpi_create_with_topology(comm_old, size, graph, comm_dist_graph);
}

struct edge {
  int ends[2]; /* source and destination */
  int weight;
};

/* Collective: the edges that all ranks have given. */
static struct edge *gather_edges(MPI_Comm comm, int n, const int sources[], const int degrees[],
                                 const int destinations[], const int *weights, int *total) {
  int size = comm->group->size, *counts = mmpi_allocate(size * sizeof *counts), first = 0;
  counts[comm->rank] = *total = 0;
  for (int i = 0; i < n; i++) counts[comm->rank] += degrees[i];
  mmpi_allgather(comm, counts, sizeof *counts);
  for (int rank = 0; rank < size; *total += counts[rank++]) {
    if (rank == comm->rank) first = *total;
  }
  mmpi_free(counts);
  struct edge *edges = memset(mmpi_allocate(*total * sizeof *edges), 0, *total * sizeof *edges);
  for (int i = 0, edge = 0; i < n; i++) {
    for (int end = edge + degrees[i]; edge < end; edge++) {
      edges[first + edge] =
          (struct edge){{sources[i], destinations[edge]}, weights == MPI_UNWEIGHTED ? 0 : weights[edge]};
    }
  }
  mmpi_allreduce(comm, mmpi_items(edges, *total * sizeof *edges / sizeof(int), MPI_INT), MPI_BOR);
  return edges;
}

int MPI_Dist_graph_create(MPI_Comm comm_old, int n, const int sources[], const int degrees[], const int destinations[],
                          const int *weights, MPI_Info info, int reorder, MPI_Comm *comm_dist_graph) {
  MMPI_ENTER(comm_old);
  (void)info, (void)reorder;
  MMPI_TRY(mmpi_check_intracomm(comm_old));
  int size = comm_old->group->size, total;
  MMPI_TRY(check_ranks(n, sources, size));
  for (int i = 0, edge = 0; i < n; edge += degrees[i++]) MMPI_TRY(check_ranks(degrees[i], destinations + edge, size));
  struct edge *edges = gather_edges(comm_old, n, sources, degrees, destinations, weights, &total);

  /* This rank's sources and then its destinations, and their weights. */
  int *neighbors = mmpi_allocate(4 * total * sizeof *neighbors), *found_weights = neighbors + 2 * total;
  int lengths[2] = {0, 0}, found = 0;
  for (int far_end = 0; far_end < 2; far_end++) {
    for (const struct edge *edge = edges; edge < edges + total; edge++) {
      if (edge->ends[1 - far_end] != comm_old->rank) continue;
      neighbors[found] = edge->ends[far_end];
      found_weights[found++] = edge->weight;
      lengths[far_end]++;
    }
  }
  struct mmpi_topology *graph = mmpi_make_topology(MPI_DIST_GRAPH, lengths[0], neighbors, lengths[1],
                                                   neighbors + lengths[0], weights != MPI_UNWEIGHTED);
  if (graph->is_weighted) mmpi_copy_ints(weights_of(graph), found, found_weights, found);
  mmpi_free(neighbors);
  mmpi_free(edges);
  return mmpi_create_with_topology(comm_old, size, graph, comm_dist_graph);
}

int MPI_Dist_graph_neighbors_count(MPI_Comm comm, int *indegree, int *outdegree, int *weighted) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_DIST_GRAPH));
  *indegree = comm->topology->lengths[0];
  *outdegree = comm->topology->lengths[1];
  *weighted = comm->topology->is_weighted;
  return MPI_SUCCESS;
}

int MPI_Dist_graph_neighbors(MPI_Comm comm, int maxindegree, int sources[], int *sourceweights, int maxoutdegree,
                             int destinations[], int *destweights) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_topology(comm, MPI_DIST_GRAPH));
  struct mmpi_topology *graph = comm->topology;
  int indegree = graph->lengths[0], outdegree = graph->lengths[1];
  mmpi_copy_ints(sources, maxindegree, graph->values, indegree);
  mmpi_copy_ints(destinations, maxoutdegree, mmpi_second_list(graph), outdegree);
  if (!graph->is_weighted) return MPI_SUCCESS;
  if (sourceweights != MPI_UNWEIGHTED) mmpi_copy_ints(sourceweights, maxindegree, weights_of(graph), indegree);
  if (destweights != MPI_UNWEIGHTED) mmpi_copy_ints(destweights, maxoutdegree, weights_of(graph) + indegree, outdegree);
  return MPI_SUCCESS;
}
