#include "libm.h"

double sqrt(double x) { return isless(x, 0) ? __domain_error() : __builtin_sqrt(x); }

double cbrt(double x) {
  if (x == 0 || !is_finite(x)) return x + x;
  int exponent;
  double a = frexp(magnitude(x), &exponent);
  int third = (exponent + 3 * EXPONENT_BIAS) / 3 - EXPONENT_BIAS; /* rounds down */
  a *= power_of_two(exponent - 3 * third);                        /* from 1/2 to 4 */

  /* A straight line is within 7%, and each step of Halley's method cubes the error. */
  double root = 0.74 + 0.22 * a;
  for (int step = 0; step < 2; step++) {
    double cube = root * root * root;
    root *= (cube + 2 * a) / (2 * cube + a);
  }
  pair square = exact_product(root, root), cube = pair_multiply(square, pair_of(root));
  root += (a - cube.hi - cube.lo) / (3 * square.hi);
  return times_sign_of(root * power_of_two(third), x);
}

double hypot(double x, double y) {
  if (isinf(x) || isinf(y)) return INFINITY;
  if (isunordered(x, y)) return x + y;
  x = magnitude(x);
  y = magnitude(y);
  double large = x > y ? x : y, small = x > y ? y : x;
  if (small == 0 || exponent_of(large) - exponent_of(small) > DBL_MANT_DIG) return large + small;
  int shift = large > 0x1p400 ? 600 : large < 0x1p-400 ? -600 : 0; /* keeps the squares in range */
  large *= power_of_two(-shift);
  small *= power_of_two(-shift);
  double root = value_of(pair_sqrt(pair_add(exact_product(large, large), exact_product(small, small))));
  return shift ? __scale(root, shift) : root;
}
