/* The parts of a conversion that printf and scanf spell alike. Each reader moves `format` past what it reads. */
#ifndef LIBC_DIRECTIVE_H
#define LIBC_DIRECTIVE_H

#include "../characters.h"
#include <limits.h>
#include <stdint.h>

/* Saturates, so that a width too large for an int ends as EOVERFLOW. */
static inline int read_number(const char **format) {
  int value = 0;
  for (; is_digit(**format); ++*format) value = value > (INT_MAX - 9) / 10 ? INT_MAX : value * 10 + (**format - '0');
  return value;
}

/* Reads "3$" if that comes next, and returns 3; otherwise 0. */
static inline int read_position(const char **format) {
  const char *at = *format;
  int position = read_number(&at);
  if (*at != '$') return 0;
  *format = at + 1;
  return position;
}

/* The length modifiers. The types of z and t have the size of int, and L has that of l or ll. */
enum length { LENGTH_CHAR, LENGTH_SHORT, LENGTH_INT, LENGTH_LONG, LENGTH_LONG_LONG };

static inline enum length read_length(const char **format) {
  const char *at = (*format)++;
  switch (*at) {
  case 'h':
  case 'l':
    if (at[1] != at[0]) return *at == 'h' ? LENGTH_SHORT : LENGTH_LONG;
    ++*format;
    return *at == 'h' ? LENGTH_CHAR : LENGTH_LONG_LONG;
  case 'j':
  case 'q':
  case 'L':
    return LENGTH_LONG_LONG;
  case 'z':
  case 'Z':
  case 't':
    return LENGTH_INT;
  default:
    --*format;
    return LENGTH_INT;
  }
}

static inline void store_integer(void *target, enum length length, uint64_t value) {
  if (length == LENGTH_CHAR) *(char *)target = value;
  else if (length == LENGTH_SHORT) *(short *)target = value;
  else if (length == LENGTH_LONG_LONG) *(long long *)target = value;
  else *(int *)target = value;
}

#endif
