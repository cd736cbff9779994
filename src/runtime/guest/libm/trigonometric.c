/* sin, cos and tan. The argument is reduced by a multiple of pi/2 to at most pi/4, where the series are short. */
#include "libm.h"

/* pi/2 in parts. The first three are multiples of 2^-32, 2^-65 and 2^-98, so that their products with n are exact. */
static const double half_pi_parts[] = {
    0x1.921fb544p0, 0x1.0b4611a6p-34, 0x1.3198a2ep-69, 0x1.b839a252049c1p-104,
};
#define MAX_SHORT_REDUCTION 0x1p20

/* The bits of 2/pi, after 64 zeros. */
static const uint32_t two_over_pi[] = {
    0, 0, 0xa2f9836e, 0x4e441529, 0xfc2757d1, 0xf534ddc0, 0xdb629599, 0x3c439041, 0xfe5163ab,
    0xdebbc561, 0xb7246e3a, 0x424dd2e0, 0x06492eea, 0x09d1921c, 0xfe1deb1c, 0xb129a73e, 0xe88235f5, 0x2ebb4484,
    0xe99c7026, 0xb45f7e41, 0x3991d639, 0x835339f4, 0x9c845f8b, 0xbdf9283b, 0x1ff897ff, 0xde05980f, 0xef2f118b,
    0x5a0a6d1f, 0x6d367ecf, 0x27cb09b7, 0x4f463f66, 0x9e5fea2d, 0x7527bac7, 0xebe5f17b, 0x3d0739f7, 0x8a5292ea,
    0x6bfb5fb1, 0x1f8d5d08, 0x56033046,
};
#define LEADING_ZEROS 64
#define WINDOW_WORDS 6

/* Payne and Hanek's reduction. Bits of 2/pi that add a multiple of 4 to x * 2/pi do not matter, so a window of them is
 * enough. The product has two bits before its point, which are the quadrant. */
static int reduce_huge(double x, pair *reduced) {
  int exponent;
  uint64_t significand = significand_of(x, &exponent);
  int first_bit = exponent - 2 + LEADING_ZEROS;
  const uint32_t *source = &two_over_pi[first_bit / 32];

  uint32_t product[WINDOW_WORDS]; /* the highest first */
  uint64_t carry = 0;
  for (int i = WINDOW_WORDS - 1; i >= 0; i--) {
    uint64_t window = (uint32_t)(((uint64_t)source[i] << 32 | source[i + 1]) << first_bit % 32 >> 32);
    uint64_t low = window * (uint32_t)significand + (uint32_t)carry;
    product[i] = low;
    carry = window * (significand >> 32) + (carry >> 32) + (low >> 32);
  }

  uint32_t quadrant = (product[0] + (1u << 29)) >> 30;
  pair fraction = pair_of((int32_t)(product[0] - (quadrant << 30)) * 0x1p-30);
  for (int i = 1; i < WINDOW_WORDS; i++) {
    fraction = pair_add(fraction, pair_of(product[i] * power_of_two(-30 - 32 * i)));
  }
  *reduced = scaled(pair_multiply(fraction, HALF_PI), times_sign_of(1, x));
  return is_negative(x) ? -quadrant : quadrant;
}

/* Returns n, modulo 4 at least, such that x = n pi/2 + reduced. */
static inline int reduce(double x, pair *reduced) {
  if (magnitude(x) > MAX_SHORT_REDUCTION) return reduce_huge(x, reduced);
  if (magnitude(x) <= M_PI_4) {
    *reduced = pair_of(x);
    return 0;
  }
  int n = nearest_int(x * M_2_PI);
  pair rough = exact_sum(x - n * half_pi_parts[0], -n * half_pi_parts[1]);
  pair fine = ordered_sum(rough.hi, -n * half_pi_parts[2]);
  *reduced = (pair){fine.hi, rough.lo + fine.lo - n * half_pi_parts[3]};
  return n;
}

static inline pair sine_near_zero(pair x) {
  /* (sin x - x + x^3/6) / x^5, in x^2 */
  static const double series[] = {1. / 120,        -1. / 5040,          1. / 362880,         -1. / 39916800,
                                  1. / 6227020800, -1. / 1307674368000, 1. / 355687428096000};
  double square = x.hi * x.hi, cube = square * x.hi;
  return (pair){x.hi, x.lo * (1 - square / 2) + cube * square * POLYNOMIAL(square, series) - cube / 6};
}

static inline pair cosine_near_zero(pair x) {
  /* (cos x - 1 + x^2/2) / x^4, in x^2 */
  static const double series[] = {1. / 24,        -1. / 720,         1. / 40320,         -1. / 3628800,
                                  1. / 479001600, -1. / 87178291200, 1. / 20922789888000};
  double square = x.hi * x.hi, upper = upper_half(x.hi);
  pair head = ordered_sum(1, -upper * upper / 2);
  double rest_of_half_square = (x.hi - upper) * (x.hi + upper) / 2 + x.hi * x.lo;
  return (pair){head.hi, head.lo - rest_of_half_square + square * square * POLYNOMIAL(square, series)};
}

pair __sine_pair(pair x, int quadrant) {
  pair result = quadrant & 1 ? cosine_near_zero(x) : sine_near_zero(x);
  result = ordered_sum(result.hi, result.lo);
  return quadrant & 2 ? negated(result) : result;
}

/* Below this, sin x and tan x round to x. */
#define NEGLIGIBLE 0x1p-27

static double not_finite(double x) { return isnan(x) ? x + x : __domain_error(); }

static double shifted_sine(double x, int quadrants) {
  if (!is_finite(x)) return not_finite(x);
  if (magnitude(x) < NEGLIGIBLE) return quadrants ? 1 : x;
  pair reduced;
  quadrants += reduce(x, &reduced);
  double result = value_of(quadrants & 1 ? cosine_near_zero(reduced) : sine_near_zero(reduced));
  return quadrants & 2 ? -result : result;
}

double sin(double x) { return shifted_sine(x, 0); }
double cos(double x) { return shifted_sine(x, 1); }

void sincos(double x, double *sine, double *cosine) {
  *sine = shifted_sine(x, 0);
  *cosine = shifted_sine(x, 1);
}

double tan(double x) {
  if (!is_finite(x)) return not_finite(x);
  if (magnitude(x) < NEGLIGIBLE) return x;
  pair reduced;
  int quadrant = reduce(x, &reduced);
  return value_of(pair_divide(__sine_pair(reduced, quadrant), __sine_pair(reduced, quadrant + 1)));
}
