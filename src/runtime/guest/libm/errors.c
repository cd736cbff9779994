#include "libm.h"

/* Volatile, so that the FPU and not the compiler does the operation that raises each exception. */
static const volatile double zero = 0, huge = DBL_MAX, tiny = DBL_MIN;

double __domain_error(void) {
  errno = EDOM;
  return zero / zero;
}

double __pole_error(double sign) {
  errno = ERANGE;
  return times_sign_of(1, sign) / zero;
}

double __overflow_error(double sign) {
  errno = ERANGE;
  return times_sign_of(huge, sign) * huge;
}

double __underflow_error(double sign) {
  errno = ERANGE;
  return times_sign_of(tiny, sign) * tiny;
}

double __scale(double x, int n) {
  if (x == 0 || !is_finite(x)) return x + x;
  const int boost = biased_exponent(x) == 0 ? DBL_MANT_DIG : 0; /* makes a subnormal number normal */
  x *= power_of_two(boost);
  long long exponent = (long long)exponent_of(x) - boost + n;
  double fraction = from_bits((bits_of(x) & (SIGN_BIT | FRACTION_MASK)) | bits_of(1));
  if (exponent >= DBL_MAX_EXP) return __overflow_error(x);
  if (exponent >= DBL_MIN_EXP - 1) return fraction * power_of_two(exponent);
  if (exponent < DBL_MIN_EXP - 2 * DBL_MANT_DIG) return __underflow_error(x);
  double result = fraction * power_of_two(exponent - (DBL_MIN_EXP - 1)) * DBL_MIN;
  if (result == 0) errno = ERANGE;
  return result;
}
