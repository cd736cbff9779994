/* Groups of ranks. */
#include "channel.h"

struct mmpi_group mmpi_group_empty = {.magic = MMPI_GROUP, .references = 1, .stride = 1};

int mmpi_group_rank(MPI_Group group, int world_rank) {
  if (group->members) {
    for (int rank = 0; rank < group->size; rank++) {
      if (group->members[rank] == world_rank) return rank;
    }
    return MPI_UNDEFINED;
  }
  int offset = world_rank - group->first, rank = offset / group->stride;
  return rank * group->stride == offset && (unsigned)rank < (unsigned)group->size ? rank : MPI_UNDEFINED;
}

MPI_Group mmpi_retain_group(MPI_Group group) {
  group->references++;
  return group;
}

MPI_Group mmpi_make_group(uint16_t *members, int size) {
  if (size == 0) {
    mmpi_free(members);
    return MPI_GROUP_EMPTY;
  }
  struct mmpi_group group = {MMPI_GROUP, 1, size, members[0], size > 1 ? members[1] - members[0] : 1, NULL};
  int regular = 1;
  while (regular < size && members[regular] == mmpi_world_rank(&group, regular)) regular++;
  if (regular < size) group.members = members;
  else mmpi_free(members);
  return mmpi_duplicate(&group, sizeof group);
}

void mmpi_release_group(MPI_Group group) {
  if (group == MPI_GROUP_EMPTY || --group->references > 0) return;
  group->magic = MMPI_FREED;
  mmpi_free(group->members);
  mmpi_free(group);
}

int mmpi_check_group(MPI_Group group) {
  MMPI_REQUIRE(group && group->magic == MMPI_GROUP, MPI_ERR_GROUP, "the group is null or freed");
  return MPI_SUCCESS;
}

static bool contains(MPI_Group group, int world_rank) { return mmpi_group_rank(group, world_rank) != MPI_UNDEFINED; }

int mmpi_compare_groups(MPI_Group a, MPI_Group b) {
  if (a->size != b->size) return MPI_UNEQUAL;
  int likeness = MPI_IDENT;
  for (int rank = 0; rank < a->size; rank++) {
    if (mmpi_world_rank(a, rank) == mmpi_world_rank(b, rank)) continue;
    if (!contains(b, mmpi_world_rank(a, rank))) return MPI_UNEQUAL;
    likeness = MPI_SIMILAR;
  }
  return likeness;
}

int MPI_Group_size(MPI_Group group, int *size) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_group(group));
  *size = group->size;
  return MPI_SUCCESS;
}

int MPI_Group_rank(MPI_Group group, int *rank) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_group(group));
  *rank = mmpi_group_rank(group, mmpi_own_rank);
  return MPI_SUCCESS;
}

static int check_rank(MPI_Group group, int rank) {
  MMPI_REQUIRE(rank >= 0 && rank < group->size, MPI_ERR_RANK, "there is no rank %d in a group of %d", rank,
               group->size);
  return MPI_SUCCESS;
}

static int check_both(MPI_Group group1, MPI_Group group2) {
  MMPI_TRY(mmpi_check_group(group1));
  return mmpi_check_group(group2);
}

int MPI_Group_translate_ranks(MPI_Group group1, int n, const int ranks1[], MPI_Group group2, int ranks2[]) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_both(group1, group2));
  for (int i = 0; i < n; i++) {
    if (ranks1[i] != MPI_PROC_NULL) MMPI_TRY(check_rank(group1, ranks1[i]));
    ranks2[i] =
        ranks1[i] == MPI_PROC_NULL ? MPI_PROC_NULL : mmpi_group_rank(group2, mmpi_world_rank(group1, ranks1[i]));
  }
  return MPI_SUCCESS;
}

int MPI_Group_compare(MPI_Group group1, MPI_Group group2, int *result) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_both(group1, group2));
  *result = mmpi_compare_groups(group1, group2);
  return MPI_SUCCESS;
}

enum selection { INCLUDE, EXCLUDE };

/* All of `head`, and then the members of `group` that `other` has (INCLUDE) or lacks (EXCLUDE). */
static int filter(MPI_Group head, MPI_Group group, enum selection selection, MPI_Group other, MPI_Group *newgroup) {
  MMPI_TRY(check_both(group, other));
  uint16_t *members = mmpi_allocate((head->size + group->size) * sizeof *members);
  int size = 0;
  for (; size < head->size; size++) members[size] = mmpi_world_rank(head, size);
  for (int rank = 0; rank < group->size; rank++) {
    int world_rank = mmpi_world_rank(group, rank);
    if (contains(other, world_rank) == (selection == INCLUDE)) members[size++] = world_rank;
  }
  *newgroup = mmpi_make_group(members, size);
  return MPI_SUCCESS;
}

int MPI_Group_union(MPI_Group group1, MPI_Group group2, MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return filter(group1, group2, EXCLUDE, group1, newgroup);
}

int MPI_Group_intersection(MPI_Group group1, MPI_Group group2, MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return filter(MPI_GROUP_EMPTY, group1, INCLUDE, group2, newgroup);
}

int MPI_Group_difference(MPI_Group group1, MPI_Group group2, MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return filter(MPI_GROUP_EMPTY, group1, EXCLUDE, group2, newgroup);
}

/* Distinct ranks of a group, as a program lists them. */
struct choice {
  MPI_Group group;
  bool *is_chosen;
  uint16_t *members;
  int size;
};

static int choose_range(struct choice *choice, int first, int last, int stride) {
  MMPI_TRY(check_rank(choice->group, first));
  MMPI_REQUIRE(stride != 0 && (first == last || (first < last) == (stride > 0)), MPI_ERR_ARG,
               "a stride of %d does not lead from rank %d to %d", stride, first, last);
  for (int steps = 0; steps <= (last - first) / stride; steps++) {
    int rank = first + steps * stride;
    MMPI_TRY(check_rank(choice->group, rank));
    MMPI_REQUIRE(!choice->is_chosen[rank], MPI_ERR_RANK, "rank %d is listed twice", rank);
    choice->is_chosen[rank] = true;
    choice->members[choice->size++] = mmpi_world_rank(choice->group, rank);
  }
  return MPI_SUCCESS;
}

/* The list is `ranges` if there are any, else `ranks`. */
static int select_ranks(MPI_Group group, enum selection selection, int n, const int ranks[], int ranges[][3],
                        MPI_Group *newgroup) {
  MMPI_TRY(mmpi_check_group(group));
  MMPI_REQUIRE(n >= 0, MPI_ERR_ARG, "the number of ranks is %d", n);
  struct choice choice = {group, mmpi_allocate(group->size), mmpi_allocate(group->size * sizeof(uint16_t)), 0};
  for (int rank = 0; rank < group->size; rank++) choice.is_chosen[rank] = false;
  int error = MPI_SUCCESS;
  for (int i = 0; i < n && error == MPI_SUCCESS; i++) {
    error = ranges ? choose_range(&choice, ranges[i][0], ranges[i][1], ranges[i][2])
                   : choose_range(&choice, ranks[i], ranks[i], 1);
  }
  if (selection == EXCLUDE) {
    choice.size = 0;
    for (int rank = 0; rank < group->size; rank++) {
      if (!choice.is_chosen[rank]) choice.members[choice.size++] = mmpi_world_rank(group, rank);
    }
  }
  mmpi_free(choice.is_chosen);
  if (error == MPI_SUCCESS) *newgroup = mmpi_make_group(choice.members, choice.size);
  else mmpi_free(choice.members);
  return error;
}

int MPI_Group_incl(MPI_Group group, int n, const int ranks[], MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return select_ranks(group, INCLUDE, n, ranks, NULL, newgroup);
}

int MPI_Group_excl(MPI_Group group, int n, const int ranks[], MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return select_ranks(group, EXCLUDE, n, ranks, NULL, newgroup);
}

int MPI_Group_range_incl(MPI_Group group, int n, int ranges[][3], MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return select_ranks(group, INCLUDE, n, NULL, ranges, newgroup);
}

int MPI_Group_range_excl(MPI_Group group, int n, int ranges[][3], MPI_Group *newgroup) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return select_ranks(group, EXCLUDE, n, NULL, ranges, newgroup);
}

int MPI_Group_free(MPI_Group *group) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_group(*group));
  mmpi_release_group(*group);
  *group = MPI_GROUP_NULL;
  return MPI_SUCCESS;
}
