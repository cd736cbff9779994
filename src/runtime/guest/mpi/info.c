/* Info objects. A program can store hints in them; none changes what MPI does. */
#include "window.h"
#include <string.h>

struct entry {
  struct entry *next;
  char *value; /* follows the key */
  char key[];
};

struct mmpi_info {
  enum mmpi_magic magic;
  struct entry *first;
};

struct mmpi_info mmpi_info_env = {MMPI_INFO, NULL};

static MPI_Info make_info(void) {
  return mmpi_duplicate(&(struct mmpi_info){MMPI_INFO, NULL}, sizeof(struct mmpi_info));
}

static int check_info(MPI_Info info) {
  MMPI_REQUIRE(info && info->magic == MMPI_INFO, MPI_ERR_INFO, "the info object is null or freed");
  return MPI_SUCCESS;
}

static int check_key(MPI_Info info, const char *key) {
  MMPI_TRY(check_info(info));
  MMPI_REQUIRE(key && *key && strlen(key) <= MPI_MAX_INFO_KEY, MPI_ERR_INFO_KEY, "the key is empty or too long");
  return MPI_SUCCESS;
}

static struct entry **link_to(MPI_Info info, const char *key) {
  struct entry **link = &info->first;
  while (*link && strcmp((*link)->key, key) != 0) link = &(*link)->next;
  return link;
}

static void remove_entry(struct entry **link) {
  struct entry *entry = *link;
  *link = entry->next;
  mmpi_free(entry);
}

static void set(MPI_Info info, const char *key, const char *value) {
  struct entry **link = link_to(info, key);
  struct entry *entry = mmpi_allocate(sizeof *entry + strlen(key) + strlen(value) + 2);
  strcpy(entry->key, key);
  entry->value = strcpy(entry->key + strlen(key) + 1, value);
  if (*link) remove_entry(link);
  entry->next = *link;
  *link = entry;
}

int MPI_Info_create(MPI_Info *info) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *info = make_info();
  return MPI_SUCCESS;
}

int MPI_Info_set(MPI_Info info, const char *key, const char *value) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_key(info, key));
  MMPI_REQUIRE(value && strlen(value) <= MPI_MAX_INFO_VAL, MPI_ERR_INFO_VALUE, "the value is null or too long");
  set(info, key, value);
  return MPI_SUCCESS;
}

int MPI_Info_get(MPI_Info info, const char *key, int valuelen, char *value, int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_key(info, key));
  MMPI_REQUIRE(valuelen >= 0, MPI_ERR_ARG, "the length is %d", valuelen);
  struct entry *entry = *link_to(info, key);
  *flag = entry != NULL;
  if (entry) mmpi_copy_text(value, entry->value, mmpi_min(valuelen, MPI_MAX_INFO_VAL) + 1);
  return MPI_SUCCESS;
}

int MPI_Info_get_valuelen(MPI_Info info, const char *key, int *valuelen, int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_key(info, key));
  struct entry *entry = *link_to(info, key);
  *flag = entry != NULL;
  if (entry) *valuelen = strlen(entry->value);
  return MPI_SUCCESS;
}

int MPI_Info_get_nkeys(MPI_Info info, int *nkeys) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_info(info));
  *nkeys = 0;
  for (struct entry *entry = info->first; entry; entry = entry->next) ++*nkeys;
  return MPI_SUCCESS;
}

int MPI_Info_get_nthkey(MPI_Info info, int n, char *key) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_info(info));
  struct entry *entry = info->first;
  for (int i = 0; entry && i != n; i++) entry = entry->next;
  MMPI_REQUIRE(entry, MPI_ERR_ARG, "there is no key number %d", n);
  strcpy(key, entry->key);
  return MPI_SUCCESS;
}

int MPI_Info_delete(MPI_Info info, const char *key) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_key(info, key));
  struct entry **link = link_to(info, key);
  MMPI_REQUIRE(*link, MPI_ERR_INFO_NOKEY, "there is no key %s", key);
  remove_entry(link);
  return MPI_SUCCESS;
}

int MPI_Info_dup(MPI_Info info, MPI_Info *newinfo) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_info(info));
  *newinfo = make_info();
  for (struct entry *entry = info->first; entry; entry = entry->next) set(*newinfo, entry->key, entry->value);
  return MPI_SUCCESS;
}

int MPI_Info_free(MPI_Info *info) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_info(*info));
  MMPI_REQUIRE(*info != MPI_INFO_ENV, MPI_ERR_INFO, "MPI_INFO_ENV cannot be freed");
  while ((*info)->first) remove_entry(&(*info)->first);
  (*info)->magic = MMPI_FREED;
  mmpi_free(*info);
  *info = MPI_INFO_NULL;
  return MPI_SUCCESS;
}

int MPI_Comm_set_info(MPI_Comm comm, MPI_Info info) {
  MMPI_ENTER(comm);
  (void)info;
  return mmpi_check_comm(comm);
}

int MPI_Comm_get_info(MPI_Comm comm, MPI_Info *info_used) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  *info_used = make_info();
  return MPI_SUCCESS;
}

int MPI_Win_set_info(MPI_Win win, MPI_Info info) {
  MMPI_ENTER(mmpi_comm_of(win));
  (void)info;
  return mmpi_check_win(win);
}

int MPI_Win_get_info(MPI_Win win, MPI_Info *info_used) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  *info_used = make_info();
  return MPI_SUCCESS;
}
