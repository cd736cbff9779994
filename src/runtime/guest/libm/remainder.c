/* Remainders, which are exact: a long division of the significands. */
#include "libm.h"

#define BITS_PER_STEP (64 - DBL_MANT_DIG)

/* The remainder of two magnitudes. `quotient` gets the low bits of theirs. */
static double divide(double x, double y, unsigned *quotient) {
  *quotient = 0;
  if (x < y) return x;
  int x_exponent, y_exponent;
  uint64_t rest = significand_of(x, &x_exponent), divisor = significand_of(y, &y_exponent);
  int bits = x_exponent - y_exponent;
  do {
    int step = bits < BITS_PER_STEP ? bits : BITS_PER_STEP;
    uint64_t digits = (rest <<= step) / divisor;
    rest -= digits * divisor;
    *quotient = (*quotient << step) + digits;
    bits -= step;
  } while (bits > 0);
  return rest ? __scale(rest, y_exponent) : 0;
}

static bool is_divisible(double x, double y) { return is_finite(x) && islessgreater(y, 0); }
static double no_remainder(double x, double y) { return isunordered(x, y) ? x + y : __domain_error(); }

double fmod(double x, double y) {
  unsigned quotient;
  return is_divisible(x, y) ? times_sign_of(divide(magnitude(x), magnitude(y), &quotient), x) : no_remainder(x, y);
}

double remquo(double x, double y, int *low_bits) {
  *low_bits = 0;
  if (!is_divisible(x, y)) return no_remainder(x, y);
  unsigned quotient;
  double rest = divide(magnitude(x), magnitude(y), &quotient), shortfall = magnitude(y) - rest;
  if (shortfall < rest || (shortfall == rest && quotient % 2)) {
    rest = -shortfall;
    quotient++;
  }
  *low_bits = is_negative(x) == is_negative(y) ? (int)(quotient % 8) : -(int)(quotient % 8);
  return times_sign_of(rest, x);
}

double remainder(double x, double y) {
  int low_bits;
  return remquo(x, y, &low_bits);
}
