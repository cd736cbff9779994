/* Making and freeing communicators. */
#include "channel.h"
#include "collective.h"
#include "topology.h"
#include <stdlib.h>

enum { CONTEXT_WORDS = sizeof(struct mmpi_contexts) / sizeof(uint32_t) };

static struct mmpi_contexts own_contexts = {{1 << MMPI_WORLD_CONTEXT / 2 | 1 << MMPI_SELF_CONTEXT / 2}};

static void flip_context(unsigned context) { own_contexts.words[context / 2 / 32] ^= 1u << context / 2 % 32; }

struct mmpi_contexts mmpi_contexts_in_use(MPI_Comm comm) {
  struct mmpi_contexts used = own_contexts;
  mmpi_allreduce(comm, mmpi_items(used.words, CONTEXT_WORDS, MPI_UINT32_T), MPI_BOR);
  return used;
}

int mmpi_first_free_context(const struct mmpi_contexts *used, unsigned *context) {
  int word = 0;
  while (word < CONTEXT_WORDS && used->words[word] == UINT32_MAX) word++;
  MMPI_REQUIRE(word < CONTEXT_WORDS, MPI_ERR_OTHER, "all %d communicators and windows are in use; free some",
               32 * word);
  *context = 2 * (32 * word + __builtin_ctz(~used->words[word]));
  return MPI_SUCCESS;
}

void mmpi_add_contexts(struct mmpi_contexts *used, const struct mmpi_contexts *more) {
  for (int word = 0; word < CONTEXT_WORDS; word++) used->words[word] |= more->words[word];
}

void mmpi_swap_with_other_group(MPI_Comm comm, const void *own, size_t own_bytes, void *theirs, size_t their_bytes) {
  struct mmpi_data out = mmpi_bytes(own, own_bytes), in = mmpi_bytes(theirs, their_bytes);
  if (comm->rank == 0) mmpi_exchange(comm, MMPI_LEADERS_TAG, &out, 0, &in, 0);
  mmpi_broadcast(comm->local, theirs, their_bytes, 0);
}

int mmpi_agree_on_context(MPI_Comm comm, unsigned *context) {
  if (mmpi.checking && !comm->local) mmpi_check_collective(comm, MMPI_NOT_COMPARED, NULL, MMPI_NOT_COMPARED);
  struct mmpi_contexts used = mmpi_contexts_in_use(comm->local ? comm->local : comm), theirs;
  if (comm->local) {
    mmpi_swap_with_other_group(comm, &used, sizeof used, &theirs, sizeof theirs);
    mmpi_add_contexts(&used, &theirs);
  }
  return mmpi_first_free_context(&used, context);
}

static void destroy_comm(MPI_Comm comm) {
  flip_context(comm->context);
  mmpi_release_group(comm->group);
  mmpi_release_group(comm->peers);
  mmpi_release_errhandler(comm->errhandler);
  if (comm->local) mmpi_release_comm(comm->local);
  mmpi_free(comm->topology);
  mmpi_free(comm->name);
  comm->magic = MMPI_FREED;
  mmpi_free(comm);
}

MPI_Comm mmpi_make_comm(MPI_Comm parent, MPI_Group group, unsigned context) {
  int rank = mmpi_group_rank(group, mmpi_own_rank);
  if (rank == MPI_UNDEFINED) {
    mmpi_release_group(group);
    return MPI_COMM_NULL;
  }
  flip_context(context);
  parent->errhandler->references++;
  struct mmpi_comm comm = {.magic = MMPI_COMM,
                           .references = 1,
                           .rank = rank,
                           .group = group,
                           .peers = mmpi_retain_group(group),
                           .context = context,
                           .errhandler = parent->errhandler,
                           .destroy = destroy_comm};
  return mmpi_duplicate(&comm, sizeof comm);
}

int mmpi_join_groups(MPI_Comm comm, MPI_Group remote) {
  unsigned context;
  struct mmpi_contexts used = mmpi_contexts_in_use(comm);
  MMPI_TRY(mmpi_first_free_context(&used, &context));
  comm->local = mmpi_make_comm(comm, mmpi_retain_group(comm->group), context);
  mmpi_release_group(comm->peers);
  comm->peers = remote;
  return MPI_SUCCESS;
}

/* `remote` is null unless `comm` is an intercommunicator. Takes over the references to both groups. */
static int create(MPI_Comm comm, MPI_Group group, MPI_Group remote, MPI_Comm *newcomm) {
  unsigned context;
  *newcomm = MPI_COMM_NULL;
  int error = mmpi_agree_on_context(comm, &context);
  if (error != MPI_SUCCESS || remote == MPI_GROUP_EMPTY) mmpi_release_group(group);
  else *newcomm = mmpi_make_comm(comm, group, context);
  if (remote && *newcomm) return mmpi_join_groups(*newcomm, remote);
  if (remote) mmpi_release_group(remote);
  return error;
}

int mmpi_create_comm(MPI_Comm comm, MPI_Group group, MPI_Comm *newcomm) { return create(comm, group, NULL, newcomm); }

struct wish {
  int color, key;
};

static const struct wish *wishes_being_sorted;

static int compare_keys(const void *a, const void *b) {
  int first = *(const uint16_t *)a, second = *(const uint16_t *)b;
  int first_key = wishes_being_sorted[first].key, second_key = wishes_being_sorted[second].key;
  return first_key < second_key ? -1 : first_key > second_key ? 1 : first - second;
}

/* The members of `group` that wish for this colour, by key. */
static MPI_Group group_of_color(MPI_Group group, const struct wish wishes[], int color) {
  uint16_t *members = mmpi_allocate(group->size * sizeof *members);
  int size = 0;
  bool in_order = true;
  for (int rank = 0; rank < group->size && color != MPI_UNDEFINED; rank++) {
    if (wishes[rank].color != color) continue;
    in_order &= size == 0 || wishes[members[size - 1]].key <= wishes[rank].key;
    members[size++] = rank;
  }
  wishes_being_sorted = wishes;
  if (!in_order) qsort(members, size, sizeof *members, compare_keys);
  for (int i = 0; i < size; i++) members[i] = mmpi_world_rank(group, members[i]);
  return mmpi_make_group(members, size);
}

static int split(MPI_Comm comm, int color, int key, MPI_Comm *newcomm) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_REQUIRE(color >= 0 || color == MPI_UNDEFINED, MPI_ERR_ARG, "the colour is %d", color);
  if (mmpi.checking && !comm->local) mmpi_check_collective(comm, MMPI_NOT_COMPARED, NULL, MMPI_NOT_COMPARED);
  int size = comm->group->size, remote_size = comm->local ? comm->peers->size : 0;
  struct wish *wishes = mmpi_allocate((size + remote_size) * sizeof *wishes);
  wishes[comm->rank] = (struct wish){color, key};
  mmpi_allgather(comm->local ? comm->local : comm, wishes, sizeof *wishes);
  MPI_Group group = group_of_color(comm->group, wishes, color), remote = NULL;
  if (comm->local) {
    mmpi_swap_with_other_group(comm, wishes, size * sizeof *wishes, wishes + size, remote_size * sizeof *wishes);
    remote = group_of_color(comm->peers, wishes + size, color);
  }
  mmpi_free(wishes);
  return create(comm, group, remote, newcomm);
}

int MPI_Comm_split(MPI_Comm comm, int color, int key, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  return split(comm, color, key, newcomm);
}

/* No two ranks share memory. */
int MPI_Comm_split_type(MPI_Comm comm, int split_type, int key, MPI_Info info, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  (void)key, (void)info;
  MMPI_TRY(mmpi_check_intracomm(comm));
  MPI_Group group = split_type == MPI_COMM_TYPE_SHARED ? MPI_COMM_SELF->group : MPI_GROUP_EMPTY;
  return create(comm, mmpi_retain_group(group), NULL, newcomm);
}

int MPI_Comm_create(MPI_Comm comm, MPI_Group group, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(mmpi_check_group(group));
  if (!comm->local) return create(comm, mmpi_retain_group(group), NULL, newcomm);
  int rank = mmpi_group_rank(group, mmpi_own_rank);
  return split(comm, rank == MPI_UNDEFINED ? MPI_UNDEFINED : 0, rank, newcomm);
}

int MPI_Comm_create_group(MPI_Comm comm, MPI_Group group, int tag, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_intracomm(comm));
  MMPI_TRY(mmpi_check_group(group));
  MMPI_REQUIRE(tag >= 0, MPI_ERR_TAG, "the tag is %d", tag);
  *newcomm = MPI_COMM_NULL;
  /* The members agree in the parent's context, under a tag that no collective has. With one thread to a rank, calls
   * cannot cross, so the program's tag is not needed to keep them apart. */
  struct mmpi_comm members = *comm;
  members.group = members.peers = group;
  members.rank = mmpi_group_rank(group, mmpi_own_rank);
  members.collectives = MMPI_GROUP_TAG;
  return members.rank == MPI_UNDEFINED ? MPI_SUCCESS : create(&members, mmpi_retain_group(group), NULL, newcomm);
}

static int free_comm(MPI_Comm *comm) {
  MMPI_TRY(mmpi_delete_attributes(*comm, &(*comm)->attributes));
  mmpi_release_comm(*comm);
  *comm = MPI_COMM_NULL;
  return MPI_SUCCESS;
}

static int duplicate(MPI_Comm comm, MPI_Comm *newcomm) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(create(comm, mmpi_retain_group(comm->group), comm->local ? mmpi_retain_group(comm->peers) : NULL, newcomm));
  if (comm->topology) (*newcomm)->topology = mmpi_duplicate(comm->topology, comm->topology->bytes);
  int error = mmpi_copy_attributes(comm, comm->attributes, &(*newcomm)->attributes);
  if (error != MPI_SUCCESS) free_comm(newcomm);
  return error;
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  return duplicate(comm, newcomm);
}

int MPI_Comm_dup_with_info(MPI_Comm comm, MPI_Info info, MPI_Comm *newcomm) {
  MMPI_ENTER(comm);
  (void)info;
  return duplicate(comm, newcomm);
}

int MPI_Comm_free(MPI_Comm *comm) {
  MMPI_ENTER(*comm);
  MMPI_TRY(mmpi_check_comm(*comm));
  MMPI_REQUIRE((*comm)->destroy, MPI_ERR_COMM, "a predefined communicator cannot be freed");
  return free_comm(comm);
}
