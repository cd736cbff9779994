/* Formatted output to strings. */
#include "format.h"
#include "variadic.h"
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct string_sink {
  struct sink sink;
  char *next;
  size_t room;
};

static bool write_to_string(struct sink *sink, const char *text, size_t length) {
  struct string_sink *output = (struct string_sink *)sink;
  if (length > output->room) length = output->room;
  memcpy(output->next, text, length);
  output->next += length;
  output->room -= length;
  return true;
}

int vsnprintf(char *restrict text, size_t size, const char *restrict format, va_list arguments) {
  struct string_sink output = {{.write = write_to_string}, text, size > 0 ? size - 1 : 0};
  int count = __format(&output.sink, format, arguments);
  if (size > 0) *output.next = 0;
  return count;
}

int vsprintf(char *restrict text, const char *restrict format, va_list arguments) {
  return vsnprintf(text, INT_MAX, format, arguments);
}

int vasprintf(char **restrict result, const char *restrict format, va_list arguments) {
  va_list trial;
  va_copy(trial, arguments);
  int count = vsnprintf(NULL, 0, format, trial);
  va_end(trial);
  if (count < 0 || !(*result = malloc(count + 1u))) return -1;
  return vsprintf(*result, format, arguments);
}

int snprintf(char *restrict text, size_t size, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vsnprintf(text, size, format, arguments));
}

int sprintf(char *restrict text, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vsprintf(text, format, arguments));
}

int asprintf(char **restrict text, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vasprintf(text, format, arguments));
}
