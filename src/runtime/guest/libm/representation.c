/* Functions of a number's sign, exponent and neighbours. */
#include "libm.h"

double fabs(double x) { return magnitude(x); }
double copysign(double x, double sign) { return times_sign_of(magnitude(x), sign); }
double fmax(double x, double y) { return isgreaterequal(x, y) || isnan(y) ? x : y; }
double fmin(double x, double y) { return islessequal(x, y) || isnan(y) ? x : y; }
double ldexp(double x, int n) { return __scale(x, n); }
double scalbn(double x, int n) { return __scale(x, n); }
double scalbln(double x, long n) { return __scale(x, n); }
int finite(double x) { return is_finite(x); }

double nan(const char *payload) {
  (void)payload;
  return NAN;
}

double fdim(double x, double y) {
  if (islessequal(x, y)) return 0;
  if (isinf(x - y) && is_finite(x) && is_finite(y)) errno = ERANGE;
  return x - y;
}

/* For a finite number that is not 0. */
static int true_exponent(double x) {
  return biased_exponent(x) ? exponent_of(x) : exponent_of(x * power_of_two(DBL_MANT_DIG)) - DBL_MANT_DIG;
}

double frexp(double x, int *exponent) {
  *exponent = x == 0 || !is_finite(x) ? 0 : true_exponent(x) + 1;
  return __scale(x, -*exponent);
}

int ilogb(double x) {
  if (x != 0 && is_finite(x)) return true_exponent(x);
  __domain_error();
  return x == 0 ? FP_ILOGB0 : FP_ILOGBNAN;
}

double logb(double x) {
  if (x == 0) return -1 / magnitude(x);
  return is_finite(x) ? true_exponent(x) : x * x;
}

/* The neighbours of a number are those of its bits. A step to infinity or below the normal range is a range error. */
double nextafter(double x, double y) {
  if (isunordered(x, y)) return x + y;
  if (x == y) return y;
  if (x == 0) return times_sign_of(from_bits(1), y);
  double next = from_bits(bits_of(x) + ((x < y) == (x > 0) ? 1 : -1));
  if (isinf(next)) __overflow_error(x);
  else if (!isnormal(next)) __underflow_error(x);
  return next;
}

float nexttowardf(float x, long double y) {
  if (isunordered(x, y)) return x + y;
  if (x == y) return y;
  if (x == 0) return times_sign_of(float_from_bits(1), y);
  float next = float_from_bits(bits_of_float(x) + ((x < y) == (x > 0) ? 1 : -1));
  if (isinf(next)) __overflow_error(x);
  else if (!isnormal(next)) __underflow_error(x);
  return next;
}

double nexttoward(double x, long double y) { return nextafter(x, y); }
float nextafterf(float x, float y) { return nexttowardf(x, y); }
