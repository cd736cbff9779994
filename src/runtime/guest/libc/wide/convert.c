#include "narrow.h"
#include <inttypes.h>
#include <stdlib.h>
#include <time.h>

/* The body of a function that parses `text` through `call`, which reads `narrow` and sets `stop`. */
#define RETURN_PARSED(call)                                                                                            \
  char *narrow = NARROW(text), *stop;                                                                                  \
  __auto_type value = call;                                                                                            \
  if (end) *end = (wchar_t *)text + (stop - narrow);                                                                   \
  return value

#define FLOATING(type, name, parser)                                                                                   \
  type name(const wchar_t *restrict text, wchar_t **restrict end) { RETURN_PARSED(parser(narrow, &stop)); }

#define INTEGER(type, name, parser)                                                                                    \
  type name(const wchar_t *restrict text, wchar_t **restrict end, int base) {                                          \
    RETURN_PARSED(parser(narrow, &stop, base));                                                                        \
  }

FLOATING(float, wcstof, strtof)
FLOATING(double, wcstod, strtod)
FLOATING(long double, wcstold, strtold)
INTEGER(long, wcstol, strtol)
INTEGER(long long, wcstoll, strtoll)
INTEGER(intmax_t, wcstoimax, strtoimax)
INTEGER(unsigned long, wcstoul, strtoul)
INTEGER(unsigned long long, wcstoull, strtoull)
INTEGER(uintmax_t, wcstoumax, strtoumax)

size_t wcsftime(wchar_t *restrict text, size_t size, const wchar_t *restrict format, const struct tm *restrict time) {
  size_t length = strftime((char *)text, size, NARROW(format), time);
  if (size > 0) widen_in_place(text, length);
  return length;
}
