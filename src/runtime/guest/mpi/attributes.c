/* Attribute keys and values. The callbacks of communicators, datatypes and windows differ only in their handle's type.
 */
#include "comm.h"
#include "datatype.h"
#include "window.h"

typedef int copy_function(void *object, int keyval, void *extra, void *in, void *out, int *flag);
typedef int delete_function(void *object, int keyval, void *value, void *extra);

struct key {
  int keyval;
  int references; /* the program's, and one for each attribute */
  copy_function *copy;
  delete_function *delete;
  void *extra;
  struct key *next;
};

struct mmpi_attribute {
  struct key *key;
  void *value;
  struct mmpi_attribute *next; /* newest first, which is the order of deletion */
};

enum { FIRST_PROGRAM_KEYVAL = 100 };

static struct key *keys;
static int next_keyval = FIRST_PROGRAM_KEYVAL;

int mmpi_share_attribute(void *object, int keyval, void *extra, void *in, void *out, int *flag) {
  (void)object, (void)keyval, (void)extra;
  *(void **)out = in;
  *flag = true;
  return MPI_SUCCESS;
}

static int create_keyval(copy_function *copy, delete_function *delete, int *keyval, void *extra) {
  struct key key = {next_keyval++, 1, copy, delete, extra, keys};
  keys = mmpi_duplicate(&key, sizeof key);
  *keyval = key.keyval;
  return MPI_SUCCESS;
}

static struct key **link_to_key(int keyval) {
  struct key **link = &keys;
  while (*link && (*link)->keyval != keyval) link = &(*link)->next;
  return link;
}

static int check_keyval(int keyval) {
  MMPI_REQUIRE(*link_to_key(keyval), MPI_ERR_KEYVAL, "%d is not a key that the program made", keyval);
  return MPI_SUCCESS;
}

static void release_key(struct key *key) {
  if (--key->references > 0) return;
  *link_to_key(key->keyval) = key->next;
  mmpi_free(key);
}

static int free_keyval(int *keyval) {
  MMPI_TRY(check_keyval(*keyval));
  release_key(*link_to_key(*keyval));
  *keyval = MPI_KEYVAL_INVALID;
  return MPI_SUCCESS;
}

static struct mmpi_attribute **link_to_attribute(struct mmpi_attribute **list, int keyval) {
  while (*list && (*list)->key->keyval != keyval) list = &(*list)->next;
  return list;
}

static void add_attribute(struct mmpi_attribute **list, struct key *key, void *value) {
  key->references++;
  *list = mmpi_duplicate(&(struct mmpi_attribute){key, value, *list}, sizeof **list);
  mmpi_attribute_deleter = mmpi_delete_attributes;
}

/* A callback may call MPI, which ends the call in progress as far as the record and the cycle count know. */
static int resume_after_callback(const struct mmpi_state *before, int error) {
  MM_COUNT_AS_MPI();
  mmpi.record.call = before->record.call;
  mmpi.record.caller = before->record.caller;
  mmpi.error_comm = before->error_comm;
  return error == MPI_SUCCESS ? error : mmpi_error(error, "an attribute's callback returned error %d", error);
}

static int delete_attribute(void *object, struct mmpi_attribute **list, int keyval) {
  MMPI_TRY(check_keyval(keyval));
  struct mmpi_attribute *attribute = *link_to_attribute(list, keyval);
  if (!attribute) return MPI_SUCCESS;
  struct key *key = attribute->key;
  struct mmpi_state before = mmpi;
  if (key->delete) MMPI_TRY(resume_after_callback(&before, key->delete (object, keyval, attribute->value, key->extra)));
  *link_to_attribute(list, keyval) = attribute->next;
  release_key(key);
  mmpi_free(attribute);
  return MPI_SUCCESS;
}

int mmpi_delete_attributes(void *object, struct mmpi_attribute **list) {
  while (*list) MMPI_TRY(delete_attribute(object, list, (*list)->key->keyval));
  return MPI_SUCCESS;
}

int mmpi_copy_attributes(void *object, struct mmpi_attribute *list, struct mmpi_attribute **copies) {
  struct mmpi_state before = mmpi;
  for (; list; list = list->next) {
    struct key *key = list->key;
    void *value;
    int is_wanted = false;
    if (!key->copy) continue;
    MMPI_TRY(
        resume_after_callback(&before, key->copy(object, key->keyval, key->extra, list->value, &value, &is_wanted)));
    if (!is_wanted) continue;
    add_attribute(copies, key, value);
    copies = &(*copies)->next;
  }
  return MPI_SUCCESS;
}

static int set_attribute(void *object, struct mmpi_attribute **list, int keyval, void *value) {
  MMPI_TRY(delete_attribute(object, list, keyval));
  MMPI_TRY(check_keyval(keyval));
  add_attribute(list, *link_to_key(keyval), value);
  return MPI_SUCCESS;
}

static int give(const void *found, void *value, int *flag) {
  *(const void **)value = found;
  *flag = true;
  return MPI_SUCCESS;
}

static int get_attribute(struct mmpi_attribute *list, int keyval, void *value, int *flag) {
  *flag = false;
  if (keyval > MPI_KEYVAL_INVALID && keyval < FIRST_PROGRAM_KEYVAL) return MPI_SUCCESS;
  MMPI_TRY(check_keyval(keyval));
  struct mmpi_attribute *attribute = *link_to_attribute(&list, keyval);
  return attribute ? give(attribute->value, value, flag) : MPI_SUCCESS;
}

int MPI_Comm_get_attr(MPI_Comm comm, int keyval, void *value, int *flag) {
  MMPI_ENTER(comm);
  static const int constants[] = {
      [MPI_TAG_UB] = INT_MAX, [MPI_HOST] = MPI_PROC_NULL, [MPI_IO] = MPI_ANY_SOURCE, [MPI_WTIME_IS_GLOBAL] = true};
  MMPI_TRY(mmpi_check_comm(comm));
  if (keyval >= MPI_TAG_UB && keyval <= MPI_WTIME_IS_GLOBAL) return give(&constants[keyval], value, flag);
  if (keyval == MPI_UNIVERSE_SIZE) return give(&MPI_COMM_WORLD->group->size, value, flag);
  if (keyval == MPI_LASTUSEDCODE) return give(&mmpi_last_error_code, value, flag);
  return get_attribute(comm->attributes, keyval, value, flag);
}

int MPI_Type_get_attr(MPI_Datatype datatype, int keyval, void *value, int *flag) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  return get_attribute(datatype->attributes, keyval, value, flag);
}

int MPI_Win_get_attr(MPI_Win win, int keyval, void *value, int *flag) {
  MMPI_ENTER(mmpi_comm_of(win));
  static const int model = MPI_WIN_UNIFIED;
  MMPI_TRY(mmpi_check_win(win));
  const struct mmpi_region *own = &win->regions[win->comm->rank];
  if (keyval == MPI_WIN_BASE) return give(own->base, value, flag);
  if (keyval == MPI_WIN_SIZE) return give(&own->bytes, value, flag);
  if (keyval == MPI_WIN_DISP_UNIT) return give(&own->unit, value, flag);
  if (keyval == MPI_WIN_CREATE_FLAVOR) return give(&win->flavor, value, flag);
  if (keyval == MPI_WIN_MODEL) return give(&model, value, flag);
  return get_attribute(win->comm->attributes, keyval, value, flag);
}

int MPI_Comm_set_attr(MPI_Comm comm, int keyval, void *value) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  return set_attribute(comm, &comm->attributes, keyval, value);
}

int MPI_Comm_delete_attr(MPI_Comm comm, int keyval) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  return delete_attribute(comm, &comm->attributes, keyval);
}

int MPI_Comm_create_keyval(MPI_Comm_copy_attr_function *copy_fn, MPI_Comm_delete_attr_function *delete_fn, int *keyval,
                           void *extra_state) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return create_keyval((copy_function *)copy_fn, (delete_function *)delete_fn, keyval, extra_state);
}

int MPI_Comm_free_keyval(int *keyval) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return free_keyval(keyval);
}

int MPI_Type_set_attr(MPI_Datatype datatype, int keyval, void *value) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  return set_attribute(datatype, &datatype->attributes, keyval, value);
}

int MPI_Type_delete_attr(MPI_Datatype datatype, int keyval) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(mmpi_check_type(datatype));
  return delete_attribute(datatype, &datatype->attributes, keyval);
}

int MPI_Type_create_keyval(MPI_Type_copy_attr_function *copy_fn, MPI_Type_delete_attr_function *delete_fn, int *keyval,
                           void *extra_state) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return create_keyval((copy_function *)copy_fn, (delete_function *)delete_fn, keyval, extra_state);
}

int MPI_Type_free_keyval(int *keyval) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return free_keyval(keyval);
}

int MPI_Win_set_attr(MPI_Win win, int keyval, void *value) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  return set_attribute(win, &win->comm->attributes, keyval, value);
}

int MPI_Win_delete_attr(MPI_Win win, int keyval) {
  MMPI_ENTER(mmpi_comm_of(win));
  MMPI_TRY(mmpi_check_win(win));
  return delete_attribute(win, &win->comm->attributes, keyval);
}

int MPI_Win_create_keyval(MPI_Win_copy_attr_function *copy_fn, MPI_Win_delete_attr_function *delete_fn, int *keyval,
                          void *extra_state) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return create_keyval((copy_function *)copy_fn, (delete_function *)delete_fn, keyval, extra_state);
}

int MPI_Win_free_keyval(int *keyval) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return free_keyval(keyval);
}

MMPI_OLD_NAME(MPI_Keyval_create, MPI_Comm_create_keyval);
MMPI_OLD_NAME(MPI_Keyval_free, MPI_Comm_free_keyval);
MMPI_OLD_NAME(MPI_Attr_put, MPI_Comm_set_attr);
MMPI_OLD_NAME(MPI_Attr_get, MPI_Comm_get_attr);
MMPI_OLD_NAME(MPI_Attr_delete, MPI_Comm_delete_attr);
