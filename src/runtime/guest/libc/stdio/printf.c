/* Formatted output to streams. */
#include "format.h"
#include "stream.h"
#include "variadic.h"

struct stream_sink {
  struct sink sink;
  FILE *stream;
};

static bool write_to_stream(struct sink *sink, const char *text, size_t length) {
  return __stream_write(((struct stream_sink *)sink)->stream, text, length) == length;
}

int vfprintf(FILE *restrict stream, const char *restrict format, va_list arguments) {
  struct stream_sink output = {{.write = write_to_stream}, stream};
  int count = __format(&output.sink, format, arguments);
  return __stream_finish(stream) ? count : -1;
}

int vdprintf(int descriptor, const char *restrict format, va_list arguments) {
  unsigned char buffer[128];
  FILE stream = {.buffer = buffer, .capacity = sizeof buffer, .descriptor = descriptor, .buffering = _IONBF};
  stream.writable = stream.listed = true; /* it must not join the list */
  return vfprintf(&stream, format, arguments);
}

int vprintf(const char *restrict format, va_list arguments) { return vfprintf(stdout, format, arguments); }

int printf(const char *restrict format, ...) { RETURN_WITH_ARGUMENTS(format, vfprintf(stdout, format, arguments)); }

int fprintf(FILE *restrict stream, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vfprintf(stream, format, arguments));
}

int dprintf(int descriptor, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vdprintf(descriptor, format, arguments));
}
