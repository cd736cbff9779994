/* Groups and communicators. */
#ifndef MMPI_COMM_H
#define MMPI_COMM_H

#include "attributes.h"
#include "internal.h"

/* Member i is world rank `first + i * stride`, or `members[i]` in a group that has no such pattern. */
struct mmpi_group {
  enum mmpi_magic magic;
  int references;
  int size;
  int first, stride;
  uint16_t *members;
};

static inline int mmpi_world_rank(MPI_Group group, int rank) {
  return group->members ? group->members[rank] : group->first + rank * group->stride;
}

/* The place of a world rank in the group, or MPI_UNDEFINED. */
int mmpi_group_rank(MPI_Group group, int world_rank);

/* Takes over `members`, which came from mmpi_allocate. */
MPI_Group mmpi_make_group(uint16_t *members, int size);
MPI_Group mmpi_retain_group(MPI_Group group);
void mmpi_release_group(MPI_Group group);
int mmpi_check_group(MPI_Group group);
int mmpi_compare_groups(MPI_Group a, MPI_Group b);

/* A communicator has two contexts: an even one for the program's messages, and the next for the runtime's. */
enum { MMPI_WORLD_CONTEXT = 0, MMPI_SELF_CONTEXT = 2, MMPI_RUNTIME_CONTEXT = 1 };

/* An empty message in this context asks to have another cancelled, whose handle is its tag. */
enum { MMPI_CANCEL_CONTEXT = UINT16_MAX };

struct mmpi_comm {
  enum mmpi_magic magic;
  int references;
  int rank;
  MPI_Group group;
  MPI_Group peers; /* whom ranks address: `group`, or the remote group of an intercommunicator */
  unsigned context;
  int collectives; /* the tag of the next one */
  MPI_Errhandler errhandler;
  MPI_Comm local; /* in an intercommunicator, a communicator of `group` alone */
  void *served;   /* the window or file that this one is private to, if any */
  struct mmpi_topology *topology;
  struct mmpi_attribute *attributes;
  char *name;
  void (*destroy)(MPI_Comm comm);
};

static inline bool mmpi_is_comm(MPI_Comm comm) { return comm && comm->magic == MMPI_COMM; }

__attribute__((cold)) void mmpi_reject_comm(MPI_Comm comm);

static inline int mmpi_check_comm(MPI_Comm comm) {
  if (__builtin_expect(mmpi_is_comm(comm), 1)) return MPI_SUCCESS;
  mmpi_reject_comm(comm);
  return MPI_ERR_COMM;
}

static inline int mmpi_check_intracomm(MPI_Comm comm) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_REQUIRE(!comm->local, MPI_ERR_COMM, "this does not work on an intercommunicator; use MPI_Intercomm_merge");
  return MPI_SUCCESS;
}

static inline void mmpi_release_comm(MPI_Comm comm) {
  if (--comm->references == 0) comm->destroy(comm);
}

/* A set of the pairs of contexts that are in use. */
struct mmpi_contexts {
  uint32_t words[32];
};

/* Collective: the contexts that any member of the intracommunicator uses. */
struct mmpi_contexts mmpi_contexts_in_use(MPI_Comm comm);
void mmpi_add_contexts(struct mmpi_contexts *used, const struct mmpi_contexts *more);
int mmpi_first_free_context(const struct mmpi_contexts *used, unsigned *context);

/* Collective, over both groups of an intercommunicator: finds a context that no member uses. */
int mmpi_agree_on_context(MPI_Comm comm, unsigned *context);

/* Takes over the reference to `group`. Returns MPI_COMM_NULL if this rank is not in it. */
MPI_Comm mmpi_make_comm(MPI_Comm parent, MPI_Group group, unsigned context);

/* MPI_Comm_create on an intracommunicator, but it takes over the reference to `group`. */
int mmpi_create_comm(MPI_Comm comm, MPI_Group group, MPI_Comm *newcomm);

/* Collective: turns a new communicator into an intercommunicator. Takes over the reference to `remote`. */
int mmpi_join_groups(MPI_Comm comm, MPI_Group remote);

/* Collective over both groups of an intercommunicator: all get what rank 0 of the other group gives as `own`. */
void mmpi_swap_with_other_group(MPI_Comm comm, const void *own, size_t own_bytes, void *theirs, size_t their_bytes);

/* Replaces a name that came from mmpi_allocate. */
void mmpi_set_name(char **name, const char *text);

#endif
