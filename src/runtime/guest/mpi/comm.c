/* What a program can ask about a communicator. */
#include "comm.h"
#include <string.h>

int MPI_Comm_rank(MPI_Comm comm, int *rank) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *rank = comm->rank;
  return MPI_SUCCESS;
}

int MPI_Comm_size(MPI_Comm comm, int *size) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *size = comm->group->size;
  return MPI_SUCCESS;
}

int MPI_Comm_group(MPI_Comm comm, MPI_Group *group) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *group = mmpi_retain_group(comm->group);
  return MPI_SUCCESS;
}

int MPI_Comm_test_inter(MPI_Comm comm, int *flag) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *flag = comm->local != MPI_COMM_NULL;
  return MPI_SUCCESS;
}

int MPI_Comm_compare(MPI_Comm comm1, MPI_Comm comm2, int *result) {
  MMPI_ENTER(comm1);
  MMPI_TRY(mmpi_check_comm(comm1));
  MMPI_TRY(mmpi_check_comm(comm2));
  int groups =
      mmpi_max(mmpi_compare_groups(comm1->group, comm2->group), mmpi_compare_groups(comm1->peers, comm2->peers));
  *result = comm1 == comm2 ? MPI_IDENT : mmpi_max(groups, MPI_CONGRUENT);
  return MPI_SUCCESS;
}

/* No rank is ever spawned. */
int MPI_Comm_get_parent(MPI_Comm *parent) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *parent = MPI_COMM_NULL;
  return MPI_SUCCESS;
}

void mmpi_set_name(char **name, const char *text) {
  int capacity = mmpi_min(strlen(text) + 1, MPI_MAX_OBJECT_NAME);
  mmpi_free(*name);
  *name = mmpi_allocate(capacity);
  mmpi_copy_text(*name, text, capacity);
}

int MPI_Comm_set_name(MPI_Comm comm, const char *comm_name) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  mmpi_set_name(&comm->name, comm_name);
  return MPI_SUCCESS;
}

int MPI_Comm_get_name(MPI_Comm comm, char *comm_name, int *resultlen) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  const char *given = comm == MPI_COMM_WORLD ? "MPI_COMM_WORLD" : comm == MPI_COMM_SELF ? "MPI_COMM_SELF" : "";
  *resultlen = mmpi_copy_text(comm_name, comm->name ? comm->name : given, MPI_MAX_OBJECT_NAME);
  return MPI_SUCCESS;
}
