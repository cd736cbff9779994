/* Rounding to integers, by masking the bits behind the point. */
#include "libm.h"

/* `increment` is added to the magnitude before the cut. It is given as a fraction of 2^64. */
static inline double round_magnitude(double x, uint64_t increment) {
  int exponent = exponent_of(x);
  if (exponent >= FRACTION_BITS) return x;
  uint64_t behind_point = FRACTION_MASK >> exponent;
  return from_bits((bits_of(x) + (increment >> (64 - FRACTION_BITS + exponent))) & ~behind_point);
}

static inline bool is_below_one(double x) { return exponent_of(x) < 0; }

double trunc(double x) { return is_below_one(x) ? times_sign_of(0, x) : round_magnitude(x, 0); }

static inline double away_from_zero(double x) {
  return is_below_one(x) ? times_sign_of(x != 0, x) : round_magnitude(x, UINT64_MAX);
}

double floor(double x) { return is_negative(x) ? away_from_zero(x) : trunc(x); }
double ceil(double x) { return is_negative(x) ? trunc(x) : away_from_zero(x); }

double round(double x) {
  return is_below_one(x) ? times_sign_of(exponent_of(x) == -1, x) : round_magnitude(x, SIGN_BIT);
}

double rint(double x) {
  if (exponent_of(x) >= FRACTION_BITS) return x;
  /* The sum has no bits behind its point, so the FPU rounds them away. */
  double shift = times_sign_of(0x1p52, x);
  return times_sign_of(magnitude(x + shift - shift), x);
}

/* As rint, but with exact operations only, so that it raises no exception. */
double nearbyint(double x) {
  if (exponent_of(x) >= FRACTION_BITS) return x;
  double whole = trunc(x), rest = magnitude(x - whole);
  enum cut cut = rest == 0 ? CUT_NOTHING : rest < 0.5 ? CUT_BELOW_HALF : rest == 0.5 ? CUT_HALF : CUT_ABOVE_HALF;
  return rounds_away(cut, trunc(whole / 2) != whole / 2, is_negative(x)) ? away_from_zero(x) : whole;
}

long lrint(double x) { return rint(x); }
long long llrint(double x) { return rint(x); }
long lround(double x) { return round(x); }
long long llround(double x) { return round(x); }

double modf(double x, double *whole) {
  *whole = trunc(x);
  return times_sign_of(isinf(x) ? 0 : magnitude(x - *whole), x);
}
