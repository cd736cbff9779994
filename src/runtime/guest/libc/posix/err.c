/* BSD's messages, which start with the program's name. */
#include "../process.h"
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void report(const char *reason, const char *format, va_list arguments) {
  fprintf(stderr, "%s: ", __program_name());
  if (format) vfprintf(stderr, format, arguments);
  fprintf(stderr, "%s%s\n", format && *reason ? ": " : "", reason);
}

#define REPORT(reason)                                                                                                 \
  va_list arguments;                                                                                                   \
  va_start(arguments, format);                                                                                         \
  report(reason, format, arguments);                                                                                   \
  va_end(arguments)

void vwarn(const char *format, va_list arguments) { report(strerror(errno), format, arguments); }
void vwarnx(const char *format, va_list arguments) { report("", format, arguments); }
void warn(const char *format, ...) { REPORT(strerror(errno)); }
void warnx(const char *format, ...) { REPORT(""); }

void err(int status, const char *format, ...) {
  REPORT(strerror(errno));
  exit(status);
}

void errx(int status, const char *format, ...) {
  REPORT("");
  exit(status);
}
