/* What all parts of MPI share: entry and exit, errors, memory and settings. docs/mpi.md gives the design. */
#ifndef MMPI_INTERNAL_H
#define MMPI_INTERNAL_H

#include <manymips/host.h>
#include <mpi.h>
#include <stdbool.h>

/* Keeps a rare case out of the function that calls it, which then has fewer registers to save. */
#define MMPI_OUT_OF_LINE __attribute__((noinline))

/* The first word of an object, which tells a live handle from a stale or foreign one. */
enum mmpi_magic {
  MMPI_FREED,
  MMPI_COMM = 0x4d70,
  MMPI_GROUP,
  MMPI_TYPE,
  MMPI_UNCOMMITTED_TYPE,
  MMPI_OP,
  MMPI_REQUEST,
  MMPI_ERRHANDLER,
  MMPI_INFO,
  MMPI_WIN,
  MMPI_FILE,
};

struct mmpi_state {
  struct mm_record record;
  MPI_Comm error_comm; /* whose handler gets the errors of the call in progress */
  unsigned background; /* windows and non-blocking collectives, which every call has to serve */
  size_t eager_bytes;
  size_t buffer_bytes;
  bool checking;
  bool initialized;
  bool finalized;
};

extern struct mmpi_state mmpi;

/* Handles the events that have come, and returns. */
void mmpi_progress(void);

/* The same, but sleeps first if there is nothing to do. */
void mmpi_await_progress(void);

static inline int mmpi_enter(const char *call, void *caller, MPI_Comm error_comm) {
  MM_COUNT_AS_MPI();
  mmpi.record.call = call;
  mmpi.record.caller = caller;
  mmpi.error_comm = error_comm;
  if (__builtin_expect(mmpi.background > 0, 0)) mmpi_progress();
  return 0;
}

static inline void mmpi_leave(int *unused) {
  (void)unused;
  MM_COUNT_AS_COMPUTE();
}

/* Opens every MPI function, and closes it at any return. The runtime itself never calls such a function. */
#define MMPI_ENTER(error_comm)                               \
  __attribute__((cleanup(mmpi_leave), unused)) int entered = \
      mmpi_enter(__func__, __builtin_return_address(0), error_comm)

/* Gives a function the name that it had in MPI-1 as well. */
#define MMPI_OLD_NAME(old, current) extern __typeof__(current) old __attribute__((alias(#current)))

/* Passes an error to the handler of mmpi.error_comm, and returns its code if the handler returns. */
__attribute__((cold, format(printf, 2, 3))) int mmpi_error(int code, const char *format, ...);

/* These tell the emulator. The first ends the run, whatever the error handler. */
__attribute__((cold, noreturn, format(printf, 1, 2))) void mmpi_fail(const char *format, ...);
__attribute__((cold, format(printf, 1, 2))) void mmpi_warn(const char *format, ...);

/* Returns from the calling function with the error, if there is one. */
#define MMPI_TRY(call)                                               \
  do {                                                               \
    int failure = (call);                                            \
    if (__builtin_expect(failure != MPI_SUCCESS, 0)) return failure; \
  } while (0)

/* Returns from the calling function with a new error, unless the condition holds. */
#define MMPI_REQUIRE(condition, code, ...)   \
  do {                                       \
    if (__builtin_expect(!(condition), 0)) { \
      mmpi_error(code, __VA_ARGS__);         \
      return code;                           \
    }                                        \
  } while (0)

#define MMPI_REQUIRE_POINTER(pointer) MMPI_REQUIRE(pointer, MPI_ERR_ARG, "%s is a null pointer", #pointer)

struct mmpi_errhandler {
  enum mmpi_magic magic;
  int references;
  MPI_Comm_errhandler_function *function; /* null in the two that are predefined */
};

extern int mmpi_last_error_code;

int mmpi_create_errhandler(MPI_Comm_errhandler_function *function, MPI_Errhandler *errhandler);
int mmpi_set_errhandler(MPI_Comm comm, MPI_Errhandler errhandler);
int mmpi_get_errhandler(MPI_Comm comm, MPI_Errhandler *errhandler);
void mmpi_release_errhandler(MPI_Errhandler handler);

/* Ends the run unless it is between MPI_Init and MPI_Finalize. */
void mmpi_require_running(void);

/* Copies as much of the text as fits, with its terminator, and returns the length of the copy. */
int mmpi_copy_text(char *target, const char *text, int capacity);

/* Heap memory that counts towards the record's peak. The first returns null where the second ends the run. */
void *mmpi_try_allocate(size_t bytes);
void *mmpi_allocate(size_t bytes);
void *mmpi_duplicate(const void *source, size_t bytes);
void mmpi_free(void *memory);
void mmpi_count_memory(ptrdiff_t bytes);

/* Records of one size that are quick to take and give back. Their memory is kept for the next use. */
struct mmpi_pool {
  struct mmpi_spare {
    struct mmpi_spare *next;
  } * spare;
};

void mmpi_refill_pool(struct mmpi_pool *pool, size_t record_bytes);

static inline void *mmpi_pool_take(struct mmpi_pool *pool, size_t record_bytes) {
  if (!pool->spare) mmpi_refill_pool(pool, record_bytes);
  struct mmpi_spare *record = pool->spare;
  pool->spare = record->next;
  return record;
}

/* Overwrites the record's first word. */
static inline void mmpi_pool_give(struct mmpi_pool *pool, void *record) {
  struct mmpi_spare *spare = record;
  spare->next = pool->spare;
  pool->spare = spare;
}

static inline int mmpi_min(int a, int b) { return a < b ? a : b; }
static inline int mmpi_max(int a, int b) { return a > b ? a : b; }

#endif
