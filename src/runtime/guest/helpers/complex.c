/* Complex multiplication and division, and integer powers, which the compiler calls for. As C's Annex G asks, an
 * infinite operand gives an infinite product even where the plain formula gives only NaNs. */
#include <complex.h>
#include <math.h>
#include <stdbool.h>

static bool is_infinite(double re, double im) { return isinf(re) || isinf(im); }
static bool is_lost(double complex z) { return isnan(__real__ z) && isnan(__imag__ z); }

/* A part of an operand, reduced to what matters when the operand, or else the other one, is infinite. */
static double direction(double part, bool infinite) {
  if (infinite) return __builtin_copysign(isinf(part) != 0, part);
  return isnan(part) ? 0 : part;
}

static double complex product(double a, double b, double c, double d) { return CMPLX(a * c - b * d, a * d + b * c); }

static double complex product_of_directions(double a, double b, double c, double d) {
  bool first = is_infinite(a, b), second = is_infinite(c, d);
  return product(direction(a, first), direction(b, first), direction(c, second), direction(d, second));
}

double complex __muldc3(double a, double b, double c, double d) {
  double complex z = product(a, b, c, d);
  if (!is_lost(z) || !(is_infinite(a, b) || is_infinite(c, d))) return z;
  return INFINITY * product_of_directions(a, b, c, d);
}

/* Smith's method, which divides by the larger part of the divisor so that nothing is squared. */
static double complex quotient(double a, double b, double c, double d) {
  if (__builtin_fabs(c) < __builtin_fabs(d)) return quotient(b, -a, d, -c);
  double size = __builtin_fabs(a) + __builtin_fabs(b) + __builtin_fabs(c);
  /* Large operands must not overflow in a sum, and small ones must not underflow in a product with the ratio. */
  double factor = size > 0x1p1022 ? 0.25 : size < 0x1p500 ? 0x1p500 : 1;
  a *= factor, b *= factor, c *= factor, d *= factor;
  double ratio = d / c, denominator = c + d * ratio;
  if (__builtin_fabs(ratio) < __DBL_MIN__ && d != 0) {
    return CMPLX((a + d * (b / c)) / denominator, (b - d * (a / c)) / denominator);
  }
  return CMPLX((a + b * ratio) / denominator, (b - a * ratio) / denominator);
}

double complex __divdc3(double a, double b, double c, double d) {
  double complex z = quotient(a, b, c, d);
  if (!is_lost(z)) return z;
  if (c == 0 && d == 0) return __builtin_copysign(INFINITY, c) * CMPLX(a, b);
  if (is_infinite(a, b) && isfinite(c) && isfinite(d)) return INFINITY * product_of_directions(a, b, c, -d);
  if (is_infinite(c, d) && isfinite(a) && isfinite(b)) return 0. * product_of_directions(a, b, c, -d);
  return z;
}

float complex __mulsc3(float a, float b, float c, float d) {
  float complex z = CMPLXF(a * c - b * d, a * d + b * c);
  return is_lost(z) ? (float complex)__muldc3(a, b, c, d) : z;
}

float complex __divsc3(float a, float b, float c, float d) { return __divdc3(a, b, c, d); }

double __powidf2(double base, int exponent) {
  double result = 1;
  for (int rest = exponent; rest != 0; rest /= 2, base *= base) {
    if (rest % 2) result *= base;
  }
  return exponent < 0 ? 1 / result : result;
}

float __powisf2(float base, int exponent) { return __powidf2(base, exponent); }
