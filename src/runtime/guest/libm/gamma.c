/* The gamma function and its logarithm, from Stirling's series. Small arguments are first raised by Gamma(x + 1) =
 * x Gamma(x), and very negative ones reflected by Gamma(x) Gamma(-x) = -pi / (x sin(pi x)). */
#include "libm.h"

#define STIRLING_START 12
#define REFLECTION_START (-20)
#define NEAR_ZERO (1. / 16) /* how close to its zeros at 1 and 2 the logarithm needs a series of its own */

int signgam;

static pair stirling(pair x) {
  static const pair log_of_root_2_pi = {0x1.d67f1c864beb5p-1, -0x1.65b5a1b7ff5dfp-55};
  /* B(2k) / (2k (2k - 1)) from k = 2, where B are the Bernoulli numbers */
  static const double series[] = {-1. / 360,      1. / 1260, -1. / 1680,      1. / 1188,
                                  -691. / 360360, 1. / 156,  -3617. / 122400, 43867. / 244188};
  pair leading = pair_subtract(pair_multiply(pair_add(x, pair_of(-0.5)), log_of_pair(x)), x);
  pair correction = pair_divide(pair_of(1), pair_multiply(x, pair_of(12)));
  double inverse = 1 / x.hi, square = inverse * inverse;
  correction.lo += inverse * square * POLYNOMIAL(square, series);
  return pair_add(pair_add(leading, log_of_root_2_pi), correction);
}

/* log Gamma(2 + d) = (1 - Euler's constant) d + the sum from k = 2 of (zeta(k) - 1) (-d)^k / k */
static pair near_two(double d) {
  static const pair slope = {0x1.b0ee6072093cep-2, 0x1.6cb90701fbfabp-58};
  static const double series[] = {
      0x1.4a34cc4a60fa6p-2, -0x1.13e001a557607p-4, 0x1.51322ac7d8483p-6, -0x1.e404fc218f5f2p-8,
      0x1.7add6eadb6c3p-9, -0x1.38ac5c2bf8e08p-10, 0x1.0b36af86396e9p-11, -0x1.d3fd4c76d2fc8p-13,
      0x1.a127b0f17d65ap-14, -0x1.78de5bd7c81efp-15, 0x1.580dcee66eb02p-16, -0x1.3cbc963ce2243p-17,
  };
  return pair_multiply(pair_add(slope, pair_of(d * POLYNOMIAL(d, series))), pair_of(d));
}

static pair log_of_magnitude(pair x, int *sign) {
  *sign = x.hi < 0 ? -1 : 1;
  return log_of_pair(scaled(x, *sign));
}

static pair sine_of_pi_times(double x) {
  double halves = round(2 * x);
  return __sine_pair(pair_multiply(PI, pair_of(x - halves / 2)), (int)fmod(halves, 4));
}

/* log |Gamma(x)|, for x that is no pole and is below 2^1000. */
static pair log_gamma(double x, int *sign) {
  *sign = 1;
  if (x >= STIRLING_START) return stirling(pair_of(x));
  if (magnitude(x) < 0x1p-70) return negated(log_of_magnitude(pair_of(x), sign));
  if (magnitude(x - 2) < NEAR_ZERO) return near_two(x - 2);
  if (magnitude(x - 1) < NEAR_ZERO) return pair_subtract(near_two(x - 1), __log_pair(x));
  if (x < REFLECTION_START) {
    pair ratio = pair_divide(PI, pair_multiply(sine_of_pi_times(x), pair_of(-x)));
    return pair_subtract(log_of_magnitude(ratio, sign), stirling(pair_of(-x)));
  }
  pair raised = pair_of(x), product = pair_of(1);
  for (; raised.hi < STIRLING_START; raised = pair_add(raised, pair_of(1))) product = pair_multiply(product, raised);
  return pair_subtract(stirling(raised), log_of_magnitude(product, sign));
}

static bool is_pole(double x) { return x <= 0 && floor(x) == x; }

static double signed_log_gamma(double x, int *sign) {
  *sign = x == 0 && is_negative(x) ? -1 : 1;
  if (!is_finite(x)) return x * x;
  if (is_pole(x)) return __pole_error(1);
  if (x < 0x1p1000) return value_of(log_gamma(x, sign));
  pair factor = pair_add(__log_pair(x), pair_of(-1));
  return __scale(value_of(pair_multiply(factor, pair_of(x * 0x1p-100))), 100);
}

double lgamma_r(double x, int *sign) { return signed_log_gamma(x, sign); }
double lgamma(double x) { return signed_log_gamma(x, &signgam); }

double tgamma(double x) {
  if (isnan(x) || x == INFINITY) return x;
  if (is_pole(x)) return x == 0 ? __pole_error(x) : __domain_error();
  if (x > 200) return __overflow_error(1);
  int sign, exponent;
  pair logarithm = log_gamma(x, &sign);
  if (logarithm.hi < -1000) return __underflow_error(sign);
  double fraction = __exp_pair(logarithm, &exponent).hi;
  return scale_result(sign * fraction, exponent);
}
