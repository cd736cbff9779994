/* Exponentials. With x = n ln(2)/32 + r, e^x is a power of two, times a table entry, times a short series in r. */
#include "libm.h"

#define STEPS 32

/* ln(2)/32. The first part is a multiple of 2^-41, so that its product with n is exact. */
static const pair step = {0x1.62e42fefap-6, 0x1.cf79abc9e3b3ap-45};

/* 2^(j/32) */
static const pair powers[STEPS] = {
    {0x1p0, 0}, {0x1.059b0d3158574p0, 0x1.d73e2a475b465p-55},
    {0x1.0b5586cf9890fp0, 0x1.8a62e4adc610bp-54}, {0x1.11301d0125b51p0, -0x1.6c51039449b3ap-54},
    {0x1.172b83c7d517bp0, -0x1.19041b9d78a76p-55}, {0x1.1d4873168b9aap0, 0x1.e016e00a2643cp-54},
    {0x1.2387a6e756238p0, 0x1.9b07eb6c70573p-54}, {0x1.29e9df51fdee1p0, 0x1.612e8afad1255p-55},
    {0x1.306fe0a31b715p0, 0x1.6f46ad23182e4p-55}, {0x1.371a7373aa9cbp0, -0x1.63aeabf42eae2p-54},
    {0x1.3dea64c123422p0, 0x1.ada0911f09ebcp-55}, {0x1.44e086061892dp0, 0x1.89b7a04ef80dp-59},
    {0x1.4bfdad5362a27p0, 0x1.d4397afec42e2p-56}, {0x1.5342b569d4f82p0, -0x1.07abe1db13cadp-55},
    {0x1.5ab07dd485429p0, 0x1.6324c054647adp-54}, {0x1.6247eb03a5585p0, -0x1.383c17e40b497p-54},
    {0x1.6a09e667f3bcdp0, -0x1.bdd3413b26456p-54}, {0x1.71f75e8ec5f74p0, -0x1.16e4786887a99p-55},
    {0x1.7a11473eb0187p0, -0x1.41577ee04992fp-55}, {0x1.82589994cce13p0, -0x1.d4c1dd41532d8p-54},
    {0x1.8ace5422aa0dbp0, 0x1.6e9f156864b27p-54}, {0x1.93737b0cdc5e5p0, -0x1.75fc781b57ebcp-57},
    {0x1.9c49182a3f09p0, 0x1.c7c46b071f2bep-56}, {0x1.a5503b23e255dp0, -0x1.d2f6edb8d41e1p-54},
    {0x1.ae89f995ad3adp0, 0x1.7a1cd345dcc81p-54}, {0x1.b7f76f2fb5e47p0, -0x1.5584f7e54ac3bp-56},
    {0x1.c199bdd85529cp0, 0x1.11065895048ddp-55}, {0x1.cb720dcef9069p0, 0x1.503cbd1e949dbp-56},
    {0x1.d5818dcfba487p0, 0x1.2ed02d75b3707p-55}, {0x1.dfc97337b9b5fp0, -0x1.1a5cd4f184b5cp-54},
    {0x1.ea4afa2a490dap0, -0x1.e9c23179c2893p-54}, {0x1.f50765b6e454p0, 0x1.9d3e12dd8a18bp-54},
};

/* (e^r - 1 - r) / r^2 */
static const double short_series[] = {1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040};

/* Beyond this, e^x is out of range by far. */
#define HOPELESS 2000

static inline __attribute__((always_inline)) pair exponential(pair x, int *exponent) {
  int n = nearest_int(x.hi * (STEPS / M_LN2));
  double r_hi = x.hi - n * step.hi, r_lo = x.lo - n * step.lo, r = r_hi + r_lo;
  double growth = r_hi + (r_lo + r * r * POLYNOMIAL(r, short_series));
  pair power = powers[n & (STEPS - 1)];
  *exponent = n >> __builtin_ctz(STEPS);
  return (pair){power.hi, power.lo + power.hi * growth};
}

pair __exp_pair(pair x, int *exponent) {
  pair result = exponential(x, exponent);
  return ordered_sum(result.hi, result.lo);
}

static double out_of_range(double x) {
  if (!is_finite(x)) return x == -INFINITY ? 0 : x + x;
  return x > 0 ? __overflow_error(1) : __underflow_error(1);
}

double exp(double x) {
  if (!isless(magnitude(x), HOPELESS)) return out_of_range(x);
  int exponent;
  double fraction = value_of(exponential(pair_of(x), &exponent));
  return scale_result(fraction, exponent);
}

static double power_of_base(pair log_of_base, double x) {
  if (!isless(magnitude(x), HOPELESS / log_of_base.hi)) return out_of_range(x);
  int exponent;
  double fraction = __exp_pair(pair_multiply(log_of_base, pair_of(x)), &exponent).hi;
  return scale_result(fraction, exponent);
}

double exp2(double x) { return power_of_base(LN_2, x); }

double exp10(double x) {
  static const pair ln_10 = {0x1.26bb1bbb55516p1, -0x1.f48ad494ea3e9p-53};
  return power_of_base(ln_10, x);
}

pair __expm1_pair(double x) {
  /* (e^x - 1 - x - x^2/2) / x^3 */
  static const double series[] = {1. / 6,        1. / 24,        1. / 120,        1. / 720,
                                  1. / 5040,     1. / 40320,     1. / 362880,     1. / 3628800,
                                  1. / 39916800, 1. / 479001600, 1. / 6227020800};
  if (magnitude(x) < 0.25) {
    pair square = exact_product(x, x), sum = ordered_sum(x, square.hi / 2);
    return ordered_sum(sum.hi, sum.lo + (square.lo / 2 + x * square.hi * POLYNOMIAL(x, series)));
  }
  int exponent;
  pair fraction = __exp_pair(pair_of(x), &exponent);
  return pair_add(scaled(fraction, power_of_two(exponent)), pair_of(-1));
}

double expm1(double x) {
  if (!isless(x, 700)) return exp(x);
  if (magnitude(x) < 0x1p-54) return x;
  return x < -40 ? -1 : __expm1_pair(x).hi;
}
