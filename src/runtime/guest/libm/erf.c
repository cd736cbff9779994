/* The error function. Away from 0 it comes from g(x) = erfc(x) e^(x^2), which obeys g' = 2xg - 2/sqrt(pi). */
#include "libm.h"

#define SERIES_END 0.5
#define TABLE_END 6
#define STEPS 4
#define TAYLOR_TERMS 15
#define FRACTION_TERMS 14

static const pair two_over_root_pi = {0x1.20dd750429b6dp0, 0x1.1ae3a914fed8p-56};

/* g(j/4) for j from 2 to 24 */
static const pair scaled_complements[] = {
    {0x1.3b3bc3c98b0f3p-1, -0x1.aa856b121880fp-56}, {0x1.038d54ea3d834p-1, -0x1.ec2134d851665p-55},
    {0x1.b5d8780f956b2p-2, 0x1.825447f231a67p-58}, {0x1.78a692138767ap-2, 0x1.4797400f19192p-63},
    {0x1.494daffa2ad68p-2, 0x1.39bdf0f0d8e21p-56}, {0x1.23cfc2f1dc7ep-2, 0x1.3b1040eb318c2p-57},
    {0x1.058671b52c776p-2, -0x1.3b83c701df899p-58}, {0x1.d94446d627932p-3, -0x1.a8198a8216449p-58},
    {0x1.afbb3f3b7343bp-3, -0x1.9f40bca142466p-58}, {0x1.8c9eb68ff27d7p-3, -0x1.bb4e763c64a35p-57},
    {0x1.6e9827d229d2dp-3, -0x1.90753de713593p-58}, {0x1.54a7a08d4bb45p-3, -0x1.6a0d91336bdc9p-61},
    {0x1.3e0a99a0ee914p-3, -0x1.902cb7976c65ep-60}, {0x1.2a2af19c1493p-3, -0x1.fa04a06a33f29p-57},
    {0x1.18932bf08e154p-3, 0x1.0981aa12747cep-57}, {0x1.08e62ce8c89adp-3, -0x1.dc926b221fa47p-57},
    {0x1.f5b2a049cf4c6p-4, -0x1.fc4bbbfb1695ap-58}, {0x1.dc603a3e77e9bp-4, -0x1.d4e9c037b2163p-59},
    {0x1.c57239e943d1ap-4, -0x1.0e682190858dbp-59}, {0x1.b096face146fep-4, 0x1.97cf1d947d704p-59},
    {0x1.9d8a8f2284f2cp-4, -0x1.5b0277fa1ecb8p-58}, {0x1.8c14049cd551ep-4, -0x1.060a6f657761dp-59},
    {0x1.7c0348489d721p-4, 0x1.ca9cebb9a1c44p-58},
};

/* The Taylor series of g around the nearest entry. The differential equation gives each term from the last two. */
static pair from_table(double x) {
  int j = x * STEPS + 0.5;
  double centre = j * (1. / STEPS), h = x - centre;
  pair value = scaled_complements[j - (int)(SERIES_END * STEPS)];
  pair linear = pair_multiply(pair_subtract(pair_multiply(value, pair_of(2 * centre)), two_over_root_pi), pair_of(h));
  double earlier = value.hi, term = linear.hi, rest = 0;
  for (int n = 2; n < TAYLOR_TERMS; n++) {
    double next = 2 * h * (centre * term + h * earlier) / n;
    earlier = term;
    term = next;
    rest += next;
  }
  return pair_add(value, (pair){linear.hi, linear.lo + rest});
}

/* Laplace's continued fraction: g(x) sqrt(pi) = 1 / (x + (1/2) / (x + (2/2) / (x + ...))) */
static pair from_continued_fraction(double x) {
  double tail = 0;
  for (int n = FRACTION_TERMS; n > 0; n--) tail = n * 0.5 / (x + tail);
  return pair_divide(scaled(two_over_root_pi, 0.5), ordered_sum(x, tail));
}

/* erfc(x) is the result times 2^exponent. */
static pair complement(double x, int *exponent) {
  pair gaussian = __exp_pair(negated(exact_product(x, x)), exponent);
  return pair_multiply(gaussian, x < TABLE_END ? from_table(x) : from_continued_fraction(x));
}

/* For |x| from 2^-900 up. */
static pair error_function(double x) {
  /* (erf(x) sqrt(pi)/2 - x) / x^3, in x^2. The coefficients are (-1)^n / (n! (2n + 1)). */
  static const double series[] = {-1. / 3,       1. / 10,       -1. / 42,        1. / 216,
                                  -1. / 1320,    1. / 9360,     -1. / 75600,     1. / 685440,
                                  -1. / 6894720, 1. / 76204800, -1. / 918086400, 1. / 11975040000};
  if (magnitude(x) < SERIES_END) {
    return pair_multiply(two_over_root_pi, ordered_sum(x, x * (x * x) * POLYNOMIAL(x * x, series)));
  }
  if (magnitude(x) >= TABLE_END) return pair_of(times_sign_of(1, x));
  int exponent;
  pair rest = complement(magnitude(x), &exponent);
  return scaled(pair_subtract(pair_of(1), scaled(rest, power_of_two(exponent))), times_sign_of(1, x));
}

double erf(double x) {
  if (isnan(x) || x == 0) return x;
  if (magnitude(x) < 0x1p-900) return value_of(error_function(x * 0x1p200)) * 0x1p-200;
  return value_of(error_function(x));
}

double erfc(double x) {
  if (isnan(x)) return x;
  if (x < SERIES_END) return pair_subtract(pair_of(1), error_function(x)).hi;
  if (x > 28) return is_finite(x) ? __underflow_error(1) : 0;
  int exponent;
  double fraction = value_of(complement(x, &exponent));
  return scale_result(fraction, exponent);
}
