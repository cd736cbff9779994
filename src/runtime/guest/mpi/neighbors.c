/* Collectives among the neighbours of a topology. All messages start in one round, since ranks do not agree on an
 * order. */
#include "collective.h"
#include "topology.h"

enum way { INCOMING, OUTGOING };

static int degree(MPI_Comm comm, enum way way) {
  const struct mmpi_topology *topology = comm->topology;
  int count = topology->lengths[way];
  if (topology->kind == MPI_GRAPH) mmpi_graph_neighbors(topology, comm->rank, &count);
  return topology->kind == MPI_CART ? 2 * count : count;
}

static int neighbor(MPI_Comm comm, enum way way, int index) {
  const struct mmpi_topology *topology = comm->topology;
  int count;
  if (topology->kind == MPI_CART) return mmpi_shifted_rank(comm, index / 2, index % 2 ? 1 : -1);
  if (topology->kind == MPI_GRAPH) return mmpi_graph_neighbors(topology, comm->rank, &count)[index];
  return (way == INCOMING ? topology->values : mmpi_second_list(topology))[index];
}

static void exchange(struct mmpi_collective *c, bool sends_one_block) {
  int sources = degree(c->comm, INCOMING), destinations = degree(c->comm, OUTGOING);
  c->messages = mmpi_scratch(c, (sources + destinations) * sizeof *c->messages);
  /* Where a ring has one or two ranks, both neighbours are the same one, and what it sends down comes from above. */
  int flip = c->comm->topology->kind == MPI_CART;
  for (int i = 0; i < sources; i++) {
    mmpi_receive_from(c, neighbor(c->comm, INCOMING, i ^ flip), mmpi_block(&c->receive, i ^ flip));
  }
  for (int i = 0; i < destinations; i++) {
    mmpi_send_to(c, neighbor(c->comm, OUTGOING, i), mmpi_block(&c->send, sends_one_block ? 0 : i));
  }
  c->round = NULL;
}

static void allgather(struct mmpi_collective *c) { exchange(c, true); }
static void alltoall(struct mmpi_collective *c) { exchange(c, false); }

static int launch(mmpi_round *round, struct mmpi_blocks out, struct mmpi_blocks in, MPI_Comm comm,
                  MPI_Request *request) {
  struct mmpi_collective c;
  MMPI_TRY(mmpi_open_checked(&c, comm, 0));
  MMPI_REQUIRE(comm->topology, MPI_ERR_TOPOLOGY, "this needs a communicator that has a topology");
  int sources = degree(comm, INCOMING), destinations = degree(comm, OUTGOING);
  if (destinations > 0) MMPI_TRY(mmpi_check_blocks(&out, destinations));
  if (destinations > 0) c.send = out;
  if (sources > 0) MMPI_TRY(mmpi_check_blocks(&in, sources));
  if (sources > 0) c.receive = in;
  return mmpi_launch(&c, round, MMPI_NOT_COMPARED, request);
}

int MPI_Neighbor_allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                           MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(allgather, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm, MMPI_BLOCKING);
}

int MPI_Ineighbor_allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                            MPI_Datatype recvtype, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(allgather, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm, request);
}

int MPI_Neighbor_allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                            const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(allgather, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype), comm, MMPI_BLOCKING);
}

int MPI_Ineighbor_allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                             const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm,
                             MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(allgather, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_varying_blocks(recvbuf, recvcounts, displs, recvtype), comm, request);
}

int MPI_Neighbor_alltoall(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                          MPI_Datatype recvtype, MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm, MMPI_BLOCKING);
}

int MPI_Ineighbor_alltoall(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf, int recvcount,
                           MPI_Datatype recvtype, MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_equal_blocks(sendbuf, sendcount, sendtype),
                mmpi_equal_blocks(recvbuf, recvcount, recvtype), comm, request);
}

int MPI_Neighbor_alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                           void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                           MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_varying_blocks(sendbuf, sendcounts, sdispls, sendtype),
                mmpi_varying_blocks(recvbuf, recvcounts, rdispls, recvtype), comm, MMPI_BLOCKING);
}

int MPI_Ineighbor_alltoallv(const void *sendbuf, const int sendcounts[], const int sdispls[], MPI_Datatype sendtype,
                            void *recvbuf, const int recvcounts[], const int rdispls[], MPI_Datatype recvtype,
                            MPI_Comm comm, MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_varying_blocks(sendbuf, sendcounts, sdispls, sendtype),
                mmpi_varying_blocks(recvbuf, recvcounts, rdispls, recvtype), comm, request);
}

_Static_assert(sizeof(MPI_Aint) == sizeof(int), "the next two read their displacements as ints");

int MPI_Neighbor_alltoallw(const void *sendbuf, const int sendcounts[], const MPI_Aint sdispls[],
                           const MPI_Datatype sendtypes[], void *recvbuf, const int recvcounts[],
                           const MPI_Aint rdispls[], const MPI_Datatype recvtypes[], MPI_Comm comm) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_mixed_blocks(sendbuf, sendcounts, (const int *)sdispls, sendtypes),
                mmpi_mixed_blocks(recvbuf, recvcounts, (const int *)rdispls, recvtypes), comm, MMPI_BLOCKING);
}

int MPI_Ineighbor_alltoallw(const void *sendbuf, const int sendcounts[], const MPI_Aint sdispls[],
                            const MPI_Datatype sendtypes[], void *recvbuf, const int recvcounts[],
                            const MPI_Aint rdispls[], const MPI_Datatype recvtypes[], MPI_Comm comm,
                            MPI_Request *request) {
  MMPI_ENTER(comm);
  return launch(alltoall, mmpi_mixed_blocks(sendbuf, sendcounts, (const int *)sdispls, sendtypes),
                mmpi_mixed_blocks(recvbuf, recvcounts, (const int *)rdispls, recvtypes), comm, request);
}
