#include "floats.h"
#include <errno.h>
#include <float.h>
#include <math.h>

static const struct {
  int digits, min_exponent, max_exponent;
  double largest;
} formats[] = {
    [SINGLE_PRECISION] = {FLT_MANT_DIG, FLT_MIN_EXP, FLT_MAX_EXP, FLT_MAX},
    [DOUBLE_PRECISION] = {DBL_MANT_DIG, DBL_MIN_EXP, DBL_MAX_EXP, DBL_MAX},
};

static double round_magnitude(bool negative, uint64_t significand, int exponent, enum precision precision) {
  int zeros = __builtin_clzll(significand);
  significand <<= zeros;
  exponent += 64 - zeros; /* the value is now 0.significand * 2^exponent, as <float.h> counts exponents */

  int digits = formats[precision].digits;
  bool tiny = exponent < formats[precision].min_exponent;
  if (tiny) digits -= formats[precision].min_exponent - exponent;
  uint64_t kept = digits > 0 ? significand >> (64 - digits) : 0;
  enum cut cut = digits < 0 ? CUT_BELOW_HALF : cut_of_bits(significand << digits);
  kept += rounds_away(cut, kept & 1, negative);

  if (tiny && cut != CUT_NOTHING) errno = ERANGE;
  if (!tiny && exponent + (int)(kept >> digits) > formats[precision].max_exponent) {
    errno = ERANGE;
    return rounds_away(CUT_ABOVE_HALF, false, negative) ? INFINITY : formats[precision].largest;
  }
  if (kept == 0) return 0;
  return ldexp(kept, (tiny ? formats[precision].min_exponent : exponent) - formats[precision].digits);
}

double __round_to_precision(bool negative, uint64_t significand, int exponent, enum precision precision) {
  double magnitude = significand ? round_magnitude(negative, significand, exponent, precision) : 0;
  return negative ? -magnitude : magnitude;
}
