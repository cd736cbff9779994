/* Error handlers, classes and strings. */
#include "comm.h"
#include <string.h>

static const char *const class_texts[] = {
    [MPI_SUCCESS] = "no error",
    [MPI_ERR_BUFFER] = "invalid buffer",
    [MPI_ERR_COUNT] = "invalid count",
    [MPI_ERR_TYPE] = "invalid datatype",
    [MPI_ERR_TAG] = "invalid tag",
    [MPI_ERR_COMM] = "invalid communicator",
    [MPI_ERR_RANK] = "invalid rank",
    [MPI_ERR_ROOT] = "invalid root",
    [MPI_ERR_GROUP] = "invalid group",
    [MPI_ERR_OP] = "invalid reduction operator",
    [MPI_ERR_TOPOLOGY] = "invalid topology",
    [MPI_ERR_DIMS] = "invalid dimensions",
    [MPI_ERR_ARG] = "invalid argument",
    [MPI_ERR_UNKNOWN] = "unknown error",
    [MPI_ERR_TRUNCATE] = "the message was longer than the receive buffer",
    [MPI_ERR_OTHER] = "an error of no other class",
    [MPI_ERR_INTERN] = "internal error",
    [MPI_ERR_IN_STATUS] = "the statuses hold the errors",
    [MPI_ERR_PENDING] = "the request is still pending",
    [MPI_ERR_REQUEST] = "invalid request",
    [MPI_ERR_KEYVAL] = "invalid attribute key",
    [MPI_ERR_NO_MEM] = "out of node memory",
    [MPI_ERR_INFO] = "invalid info object",
    [MPI_ERR_INFO_KEY] = "invalid info key",
    [MPI_ERR_INFO_VALUE] = "invalid info value",
    [MPI_ERR_INFO_NOKEY] = "no such info key",
    [MPI_ERR_WIN] = "invalid window",
    [MPI_ERR_BASE] = "invalid base address",
    [MPI_ERR_SIZE] = "invalid size",
    [MPI_ERR_DISP] = "invalid displacement",
    [MPI_ERR_LOCKTYPE] = "invalid lock type",
    [MPI_ERR_ASSERT] = "invalid assertion",
    [MPI_ERR_RMA_CONFLICT] = "conflicting accesses to a window",
    [MPI_ERR_RMA_SYNC] = "one-sided calls are wrongly synchronised",
    [MPI_ERR_RMA_RANGE] = "the access is outside the window",
    [MPI_ERR_RMA_ATTACH] = "the memory cannot be attached",
    [MPI_ERR_RMA_SHARED] = "the memory cannot be shared",
    [MPI_ERR_RMA_FLAVOR] = "the window is of the wrong flavour",
    [MPI_ERR_UNSUPPORTED_OPERATION] = "unsupported operation",
    [MPI_ERR_FILE] = "invalid file handle",
    [MPI_ERR_AMODE] = "invalid access mode",
    [MPI_ERR_ACCESS] = "permission denied",
    [MPI_ERR_NO_SUCH_FILE] = "no such file",
    [MPI_ERR_FILE_EXISTS] = "the file exists",
    [MPI_ERR_NO_SPACE] = "no space is left",
    [MPI_ERR_UNSUPPORTED_DATAREP] = "unsupported data representation",
    [MPI_ERR_IO] = "an input or output error",
};

/* A class or code that the program has added. */
struct added_code {
  int code, error_class;
  char *text;
  struct added_code *next;
};

static struct added_code *added_codes;
int mmpi_last_error_code = MPI_ERR_LASTCODE;

static struct added_code *find_added(int code) {
  struct added_code *added = added_codes;
  while (added && added->code != code) added = added->next;
  return added;
}

static int add_code(int error_class) {
  struct added_code added = {++mmpi_last_error_code, error_class, NULL, added_codes};
  added_codes = mmpi_duplicate(&added, sizeof added);
  return added.code;
}

int MPI_Add_error_class(int *errorclass) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *errorclass = add_code(mmpi_last_error_code + 1);
  return MPI_SUCCESS;
}

int MPI_Add_error_code(int errorclass, int *errorcode) {
  MMPI_ENTER(MPI_COMM_WORLD);
  *errorcode = add_code(errorclass);
  return MPI_SUCCESS;
}

int MPI_Add_error_string(int errorcode, const char *string) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct added_code *added = find_added(errorcode);
  MMPI_REQUIRE(added, MPI_ERR_ARG, "the program has not added the error code %d", errorcode);
  mmpi_free(added->text);
  added->text = mmpi_duplicate(string, strlen(string) + 1);
  return MPI_SUCCESS;
}

int MPI_Error_class(int errorcode, int *errorclass) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct added_code *added = find_added(errorcode);
  *errorclass = added ? added->error_class : errorcode;
  return MPI_SUCCESS;
}

int MPI_Error_string(int errorcode, char *string, int *resultlen) {
  MMPI_ENTER(MPI_COMM_WORLD);
  struct added_code *added = find_added(errorcode);
  const char *text = class_texts[MPI_ERR_UNKNOWN];
  if (added) text = added->text ? added->text : "";
  else if ((unsigned)errorcode < sizeof class_texts / sizeof *class_texts) text = class_texts[errorcode];
  *resultlen = mmpi_copy_text(string, text, MPI_MAX_ERROR_STRING);
  return MPI_SUCCESS;
}

int mmpi_create_errhandler(MPI_Comm_errhandler_function *function, MPI_Errhandler *errhandler) {
  MMPI_REQUIRE_POINTER(function);
  struct mmpi_errhandler handler = {MMPI_ERRHANDLER, 1, function};
  *errhandler = mmpi_duplicate(&handler, sizeof handler);
  return MPI_SUCCESS;
}

static int check_errhandler(MPI_Errhandler handler) {
  MMPI_REQUIRE(handler && handler->magic == MMPI_ERRHANDLER, MPI_ERR_ARG, "the error handler is null or freed");
  return MPI_SUCCESS;
}

int mmpi_set_errhandler(MPI_Comm comm, MPI_Errhandler errhandler) {
  MMPI_TRY(mmpi_check_comm(comm));
  MMPI_TRY(check_errhandler(errhandler));
  errhandler->references++;
  mmpi_release_errhandler(comm->errhandler);
  comm->errhandler = errhandler;
  return MPI_SUCCESS;
}

int mmpi_get_errhandler(MPI_Comm comm, MPI_Errhandler *errhandler) {
  MMPI_TRY(mmpi_check_comm(comm));
  comm->errhandler->references++;
  *errhandler = comm->errhandler;
  return MPI_SUCCESS;
}

int MPI_Comm_create_errhandler(MPI_Comm_errhandler_function *function, MPI_Errhandler *errhandler) {
  MMPI_ENTER(MPI_COMM_WORLD);
  return mmpi_create_errhandler(function, errhandler);
}

int MPI_Comm_set_errhandler(MPI_Comm comm, MPI_Errhandler errhandler) {
  MMPI_ENTER(comm);
  return mmpi_set_errhandler(comm, errhandler);
}

int MPI_Comm_get_errhandler(MPI_Comm comm, MPI_Errhandler *errhandler) {
  MMPI_ENTER(comm);
  return mmpi_get_errhandler(comm, errhandler);
}

int MPI_Comm_call_errhandler(MPI_Comm comm, int errorcode) {
  MMPI_ENTER(comm);
  MMPI_TRY(mmpi_check_comm(comm));
  mmpi_error(errorcode, "the program raised error %d", errorcode);
  return MPI_SUCCESS;
}

int MPI_Errhandler_free(MPI_Errhandler *errhandler) {
  MMPI_ENTER(MPI_COMM_WORLD);
  MMPI_TRY(check_errhandler(*errhandler));
  mmpi_release_errhandler(*errhandler);
  *errhandler = MPI_ERRHANDLER_NULL;
  return MPI_SUCCESS;
}

MMPI_OLD_NAME(MPI_Errhandler_create, MPI_Comm_create_errhandler);
MMPI_OLD_NAME(MPI_Errhandler_set, MPI_Comm_set_errhandler);
MMPI_OLD_NAME(MPI_Errhandler_get, MPI_Comm_get_errhandler);
