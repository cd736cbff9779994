/* Exact and correctly rounded functions, for float and long double. */
#include "variants.h"

UNARY(sqrt)
UNARY(fabs)
UNARY(logb)
UNARY(ceil)
UNARY(floor)
UNARY(trunc)
UNARY(round)
UNARY(rint)
UNARY(nearbyint)

BINARY(fmod)
BINARY(remainder)
BINARY(copysign)
BINARY(fdim)
BINARY(fmax)
BINARY(fmin)

TO_INTEGER(int, ilogb)
TO_INTEGER(long, lrint)
TO_INTEGER(long, lround)
TO_INTEGER(long long, llrint)
TO_INTEGER(long long, llround)

SCALING(int, ldexp)
SCALING(int, scalbn)
SCALING(long, scalbln)

float frexpf(float x, int *exponent) { return frexp(x, exponent); }
float remquof(float x, float y, int *quotient) { return remquo(x, y, quotient); }
float nanf(const char *payload) { return nan(payload); }

float modff(float x, float *whole) {
  double wide_whole, fraction = modf(x, &wide_whole);
  *whole = wide_whole;
  return fraction;
}

long double frexpl(long double x, int *exponent) { return frexp(x, exponent); }
long double remquol(long double x, long double y, int *quotient) { return remquo(x, y, quotient); }
long double nanl(const char *payload) { return nan(payload); }
long double modfl(long double x, long double *whole) { return modf(x, (double *)whole); }
long double nextafterl(long double x, long double y) { return nextafter(x, y); }
long double nexttowardl(long double x, long double y) { return nextafter(x, y); }
long double fmal(long double x, long double y, long double z) { return fma(x, y, z); }
