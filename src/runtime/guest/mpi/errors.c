/* Raising errors. */
#include "comm.h"
#include <stdarg.h>
#include <stdio.h>

struct mmpi_errhandler mmpi_errors_are_fatal = {MMPI_ERRHANDLER, 1, NULL};
struct mmpi_errhandler mmpi_errors_return = {MMPI_ERRHANDLER, 1, NULL};

static void tell_host(long host_call, const char *format, va_list arguments) {
  static char line[MPI_MAX_ERROR_STRING];
  int used = snprintf(line, sizeof line, "%s: ", mmpi.record.call);
  vsnprintf(line + used, sizeof line - used, format, arguments);
  mm_host_call(host_call, (long)line);
}

void mmpi_fail(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell_host(MM_HOST_FAIL, format, arguments);
  __builtin_trap();
}

void mmpi_warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  tell_host(MM_HOST_WARN, format, arguments);
  va_end(arguments);
}

int mmpi_error(int code, const char *format, ...) {
  MPI_Comm comm = mmpi_is_comm(mmpi.error_comm) ? mmpi.error_comm : MPI_COMM_WORLD;
  MPI_Errhandler handler = mmpi_is_comm(comm) ? comm->errhandler : MPI_ERRORS_ARE_FATAL;
  if (handler == MPI_ERRORS_ARE_FATAL) {
    va_list arguments;
    va_start(arguments, format);
    tell_host(MM_HOST_FAIL, format, arguments);
    va_end(arguments);
  } else if (handler->function) {
    void *object = comm->served ? comm->served : comm;
    int passed = code;
    handler->function((MPI_Comm *)&object, &passed);
  }
  return code;
}

void mmpi_release_errhandler(MPI_Errhandler handler) {
  if (!handler->function || --handler->references > 0) return;
  handler->magic = MMPI_FREED;
  mmpi_free(handler);
}

void mmpi_require_running(void) {
  if (!mmpi.initialized) mmpi_fail("called before MPI_Init");
  if (mmpi.finalized) mmpi_fail("called after MPI_Finalize");
}

void mmpi_reject_comm(MPI_Comm comm) {
  mmpi_require_running();
  mmpi_error(MPI_ERR_COMM, "the communicator is %s", comm ? "freed, or was never made" : "MPI_COMM_NULL");
}
