/* What the mathematical functions share. Each computes with a few more bits than a double has and rounds once.
 *
 * Polynomials are Taylor series, cut where the next term is below 2^-60 of the result, and their coefficients are
 * written as the fractions that they are. Every other constant is the value that its comment names, computed to 1,500
 * bits and rounded to nearest. */
#ifndef LIBM_LIBM_H
#define LIBM_LIBM_H

#include "../libc/floats.h"
#include <errno.h>
#include <float.h>
#include <math.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The unevaluated sum hi + lo, where lo is far smaller (Dekker, "A floating-point technique for extending the available
 * precision"). */
typedef struct {
  double hi, lo;
} pair;

#define PI ((pair){0x1.921fb54442d18p1, 0x1.1a62633145c07p-53})
#define HALF_PI ((pair){0x1.921fb54442d18p0, 0x1.1a62633145c07p-54})
#define LN_2 ((pair){0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56})

static inline double magnitude(double x) { return from_bits(bits_of(x) & ~SIGN_BIT); }
static inline double times_sign_of(double x, double sign) { return from_bits(bits_of(x) ^ (bits_of(sign) & SIGN_BIT)); }
static inline double power_of_two(int n) { return from_bits((uint64_t)(n + EXPONENT_BIAS) << FRACTION_BITS); }
static inline int exponent_of(double x) { return biased_exponent(x) - EXPONENT_BIAS; }
static inline bool is_finite(double x) { return biased_exponent(x) != EXPONENT_OF_INFINITY; }

/* The nearest integer, in any rounding mode. */
static inline int nearest_int(double x) { return (int)(x + times_sign_of(0.5, x)); }

/* coefficients[0] + coefficients[1] x + ... */
#define POLYNOMIAL(x, coefficients) horner(x, coefficients, COUNT(coefficients))

static inline __attribute__((always_inline)) double horner(double x, const double *coefficients, int count) {
  double sum = coefficients[count - 1];
  _Pragma("GCC unroll 16") for (int i = count - 2; i >= 0; i--) sum = sum * x + coefficients[i];
  return sum;
}

static inline pair pair_of(double x) { return (pair){x, 0}; }
static inline double value_of(pair x) { return x.hi + x.lo; }
static inline pair negated(pair x) { return (pair){-x.hi, -x.lo}; }

/* Exact, if `factor` is a power of two. */
static inline pair scaled(pair x, double factor) { return (pair){x.hi * factor, x.lo * factor}; }

/* The exact sum, where `large` is 0 or has the larger exponent. */
static inline pair ordered_sum(double large, double small) {
  double sum = large + small;
  return (pair){sum, small - (sum - large)};
}

static inline pair exact_sum(double a, double b) {
  double sum = a + b, part_of_b = sum - a;
  return (pair){sum, (a - (sum - part_of_b)) + (b - part_of_b)};
}

/* The top 26 bits, so that the product of two of these is exact. */
static inline double upper_half(double x) { return from_bits(bits_of(x) & -(1ull << 27)); }

static inline pair exact_product(double a, double b) {
  double a_hi = upper_half(a), a_lo = a - a_hi, b_hi = upper_half(b), b_lo = b - b_hi, product = a * b;
  return (pair){product, (a_hi * b_hi - product + a_hi * b_lo + a_lo * b_hi) + a_lo * b_lo};
}

static inline pair pair_add(pair a, pair b) {
  pair sum = exact_sum(a.hi, b.hi);
  return ordered_sum(sum.hi, sum.lo + (a.lo + b.lo));
}

static inline pair pair_subtract(pair a, pair b) { return pair_add(a, negated(b)); }

static inline pair pair_multiply(pair a, pair b) {
  pair product = exact_product(a.hi, b.hi);
  return (pair){product.hi, product.lo + (a.hi * b.lo + a.lo * b.hi)};
}

static inline pair pair_divide(pair a, pair b) {
  double quotient = a.hi / b.hi;
  pair back = exact_product(quotient, b.hi);
  return (pair){quotient, (a.hi - back.hi - back.lo + a.lo - quotient * b.lo) / b.hi};
}

static inline pair pair_sqrt(pair x) {
  double root = __builtin_sqrt(x.hi);
  if (root == 0) return pair_of(0);
  pair back = exact_product(root, root);
  return (pair){root, (x.hi - back.hi - back.lo + x.lo) / (2 * root)};
}

/* Each sets errno, raises the exception, and returns the result that C asks for. */
double __domain_error(void);
double __pole_error(double sign);
double __overflow_error(double sign);
double __underflow_error(double sign);

/* x * 2^n for any n, rounded once. Sets errno if the result is out of range. */
double __scale(double x, int n);

/* e^x is the result, which is between 1/2 and 4, times 2^exponent. For |x| up to 2,000; good to 2^-58. */
pair __exp_pair(pair x, int *exponent);

/* e^x - 1 for |x| up to 700. */
pair __expm1_pair(double x);

/* The logarithm of a positive finite number, good to 2^-66. */
pair __log_pair(double x);

/* log(1 + x) for x above -1. */
pair __log1p_pair(pair x);

/* The sine of x + quadrant * pi/2, for |x| up to about pi/4. */
pair __sine_pair(pair x, int quadrant);

static inline pair log_of_pair(pair x) {
  pair logarithm = __log_pair(x.hi);
  return (pair){logarithm.hi, logarithm.lo + x.lo / x.hi};
}

/* x * 2^n, where x is near 1. */
static inline double scale_result(double x, int n) {
  return n > DBL_MIN_EXP + 8 && n < DBL_MAX_EXP - 8 ? x * power_of_two(n) : __scale(x, n);
}

#endif
