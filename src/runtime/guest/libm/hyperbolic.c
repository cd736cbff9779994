/* The hyperbolic functions and their inverses, from their definitions, rearranged so that nothing cancels near 0. */
#include "libm.h"

#define NEGLIGIBLE 0x1p-27 /* below this, the odd functions round to x */
#define ONE_SIDED 22       /* above this, e^-x is nothing beside e^x */
#define HUGE_SQUARE 0x1p30 /* above this, 1 is nothing beside x^2 */
#define ONE pair_of(1)

/* e^x / 2, which is finite a little further than e^x. */
static double half_exponential(double x) {
  if (!isless(x, 1000)) return exp(x);
  int exponent;
  double fraction = __exp_pair(pair_of(x), &exponent).hi;
  return scale_result(fraction, exponent - 1);
}

double sinh(double x) {
  if (!isless(magnitude(x), ONE_SIDED)) return times_sign_of(half_exponential(magnitude(x)), x);
  if (magnitude(x) < NEGLIGIBLE) return x;
  pair t = __expm1_pair(magnitude(x));
  return times_sign_of(pair_add(t, pair_divide(t, pair_add(t, ONE))).hi / 2, x);
}

double cosh(double x) {
  if (!isless(magnitude(x), ONE_SIDED)) return half_exponential(magnitude(x));
  pair exponential = pair_add(__expm1_pair(magnitude(x)), ONE);
  return pair_add(exponential, pair_divide(ONE, exponential)).hi / 2;
}

double tanh(double x) {
  if (isnan(x) || magnitude(x) < NEGLIGIBLE) return x;
  if (magnitude(x) > ONE_SIDED) return times_sign_of(1, x);
  pair t = __expm1_pair(2 * magnitude(x));
  return times_sign_of(value_of(pair_divide(t, pair_add(t, pair_of(2)))), x);
}

/* log(x + sqrt(x^2 + offset)) */
static double area(double x, double offset) {
  if (x > HUGE_SQUARE) return pair_add(__log_pair(x), LN_2).hi;
  pair root = pair_sqrt(pair_add(exact_product(x, x), pair_of(offset)));
  return value_of(log_of_pair(pair_add(pair_of(x), root)));
}

double asinh(double x) {
  return !is_finite(x) || magnitude(x) < NEGLIGIBLE ? x : times_sign_of(area(magnitude(x), 1), x);
}

double acosh(double x) {
  if (isless(x, 1)) return __domain_error();
  return is_finite(x) ? area(x, -1) : x + x;
}

double atanh(double x) {
  double a = magnitude(x);
  if (isnan(x) || a < NEGLIGIBLE) return x;
  if (a >= 1) return a == 1 ? __pole_error(x) : __domain_error();
  return times_sign_of(value_of(__log1p_pair(pair_divide(pair_of(2 * a), exact_sum(1, -a)))) / 2, x);
}
