/* The float form of a function rounds the result of its double form. On this ABI, long double is double. */
#ifndef LIBM_VARIANTS_H
#define LIBM_VARIANTS_H

#include "../libm.h"

static inline float narrow(double wide) {
  float result = wide;
  if ((result == 0 || isinf(result)) && result != wide) errno = ERANGE;
  return result;
}

#define UNARY(name)                                                                                                    \
  float name##f(float x) { return narrow(name(x)); }                                                                   \
  long double name##l(long double x) { return name(x); }

#define BINARY(name)                                                                                                   \
  float name##f(float x, float y) { return narrow(name(x, y)); }                                                       \
  long double name##l(long double x, long double y) { return name(x, y); }

#define TO_INTEGER(type, name)                                                                                         \
  type name##f(float x) { return name(x); }                                                                            \
  type name##l(long double x) { return name(x); }

#define SCALING(type, name)                                                                                            \
  float name##f(float x, type n) { return narrow(name(x, n)); }                                                        \
  long double name##l(long double x, type n) { return name(x, n); }

#endif
