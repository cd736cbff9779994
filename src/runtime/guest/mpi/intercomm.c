/* Intercommunicators. They carry point-to-point messages and barriers. */
#include "collective.h"

static int check_intercomm(MPI_Comm comm) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_REQUIRE(comm->local, MPI_ERR_COMM, "this needs an intercommunicator");
  return MPI_SUCCESS;
}

int MPI_Comm_remote_size(MPI_Comm comm, int *size) {
  MMPI_ENTER(comm);
  MMPI_TRY(check_intercomm(comm));
  *size = comm->peers->size;
  return MPI_SUCCESS;
}

int MPI_Comm_remote_group(MPI_Comm comm, MPI_Group *group) {
  MMPI_ENTER(comm);
  MMPI_TRY(check_intercomm(comm));
  *group = mmpi_retain_group(comm->peers);
  return MPI_SUCCESS;
}

static void list_members(MPI_Group group, uint16_t *members) {
  for (int rank = 0; rank < group->size; rank++) members[rank] = mmpi_world_rank(group, rank);
}

/* The way from one group to the other before there is an intercommunicator. */
struct bridge {
  MPI_Comm local_comm, peer_comm;
  int local_leader, remote_leader;
};

static void swap_over(const struct bridge *bridge, struct mmpi_data own, struct mmpi_data theirs) {
  if (bridge->local_comm->rank == bridge->local_leader) {
    mmpi_exchange(bridge->peer_comm, MMPI_LEADERS_TAG, &own, bridge->remote_leader, &theirs, bridge->remote_leader);
  }
  mmpi_broadcast(bridge->local_comm, theirs.base, theirs.count, bridge->local_leader);
}

int MPI_Intercomm_create(MPI_Comm local_comm, int local_leader, MPI_Comm peer_comm, int remote_leader, int tag,
                         MPI_Comm *newintercomm) {
  MMPI_ENTER(local_comm);
  (void)tag;
  MMPI_TRY(mmpi_check_intracomm(local_comm));
  MPI_Group group = local_comm->group;
  MMPI_REQUIRE(local_leader >= 0 && local_leader < group->size, MPI_ERR_RANK, "the local leader is %d", local_leader);
  if (local_comm->rank == local_leader) {
    MMPI_TRY(mmpi_check_comm(peer_comm));
    MMPI_REQUIRE(remote_leader >= 0 && remote_leader < peer_comm->peers->size, MPI_ERR_RANK, "the remote leader is %d",
                 remote_leader);
  }
  struct bridge bridge = {local_comm, peer_comm, local_leader, remote_leader};
  struct {
    int size;
    struct mmpi_contexts used;
  } own = {group->size, mmpi_contexts_in_use(local_comm)}, theirs;
  swap_over(&bridge, mmpi_bytes(&own, sizeof own), mmpi_bytes(&theirs, sizeof theirs));
  mmpi_add_contexts(&own.used, &theirs.used);
  unsigned context;
  MMPI_TRY(mmpi_first_free_context(&own.used, &context));

  uint16_t *members = mmpi_allocate(own.size * sizeof *members), *remote = mmpi_allocate(theirs.size * sizeof *remote);
  list_members(group, members);
  swap_over(&bridge, mmpi_bytes(members, own.size * sizeof *members), mmpi_bytes(remote, theirs.size * sizeof *remote));
  mmpi_free(members);
  *newintercomm = mmpi_make_comm(local_comm, mmpi_retain_group(group), context);
  return mmpi_join_groups(*newintercomm, mmpi_make_group(remote, theirs.size));
}

int MPI_Intercomm_merge(MPI_Comm intercomm, int high, MPI_Comm *newintracomm) {
  MMPI_ENTER(intercomm);
  MMPI_TRY(check_intercomm(intercomm));
  MPI_Group own = intercomm->group, other = intercomm->peers;
  bool is_high = high != 0, other_is_high;
  mmpi_swap_with_other_group(intercomm, &is_high, sizeof is_high, &other_is_high, sizeof other_is_high);
  if (is_high == other_is_high) is_high = mmpi_world_rank(own, 0) > mmpi_world_rank(other, 0);
  unsigned context;
  MMPI_TRY(mmpi_agree_on_context(intercomm, &context));
  uint16_t *members = mmpi_allocate((own->size + other->size) * sizeof *members);
  list_members(own, members + (is_high ? other->size : 0));
  list_members(other, members + (is_high ? 0 : own->size));
  *newintracomm = mmpi_make_comm(intercomm, mmpi_make_group(members, own->size + other->size), context);
  return MPI_SUCCESS;
}
