/* Trigonometric functions, for float and long double. */
#include "variants.h"

UNARY(sin)
UNARY(cos)
UNARY(tan)
UNARY(asin)
UNARY(acos)
UNARY(atan)

BINARY(atan2)

void sincosf(float x, float *sine, float *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}

void sincosl(long double x, long double *sine, long double *cosine) {
  *sine = sin(x);
  *cosine = cos(x);
}
