/* Logarithms. With x = 2^k m, and c the multiple of 1/64 nearest to m, log x = k ln 2 + log c + 2 atanh(s), where
 * s = (m - c) / (m + c) is at most 1/190. */
#include "libm.h"

#define STEPS 64
#define FIRST_STEP 48 /* m is from 3/4 to 3/2, so that k is 0 on both sides of 1 */

/* In these two the first parts are multiples of 2^-42, so that k ln 2 + log c is exact in them. */
static const pair ln_2 = {0x1.62e42fefa38p-1, 0x1.ef35793c7673p-45};

/* log(j/64) for j from 48 to 96 */
static const pair logarithms[] = {
    {-0x1.269621134ep-2, 0x1.1b61f10522625p-44}, {-0x1.1178e8227ep-2, -0x1.1ef78ce2d07f2p-44},
    {-0x1.f991c6cb3cp-3, 0x1.90d04cd7cc834p-44}, {-0x1.d1037f2656p-3, 0x1.84a7e75b6f6e4p-47},
    {-0x1.a93ed3c8aep-3, 0x1.8724350562169p-45}, {-0x1.823c16551ap-3, -0x1.e0ddb9a631e83p-46},
    {-0x1.5bf406b544p-3, 0x1.27023eb68981cp-46}, {-0x1.365fcb015ap-3, 0x1.fd3a0afb9691bp-44},
    {-0x1.1178e8227ep-3, -0x1.1ef78ce2d07f2p-45}, {-0x1.da72763844p-4, -0x1.a89401fa71733p-46},
    {-0x1.9335e5d594p-4, -0x1.3115c3abd47dap-45}, {-0x1.4d3115d208p-4, 0x1.53a2582f4e1efp-48},
    {-0x1.08598b59e4p-4, 0x1.7e5dd7009902cp-46}, {-0x1.894aa149f8p-5, -0x1.9a19a8be97661p-44},
    {-0x1.0415d89e78p-5, 0x1.dddc7f461c516p-44}, {-0x1.020565893p-6, -0x1.611d27c8e8417p-44},
    {0, 0}, {0x1.fc0a8b0fcp-7, 0x1.f1e7cf6d3a69cp-50},
    {0x1.f829b0e78p-6, 0x1.980267c7e09e4p-45}, {0x1.77458f633p-5, -0x1.181dce586af09p-44},
    {0x1.f0a30c0118p-5, -0x1.d599e83368e91p-45}, {0x1.341d7961bcp-4, 0x1.1d0929983761p-44},
    {0x1.6f0d28ae58p-4, -0x1.4b4641b664613p-44}, {0x1.a926d3a4acp-4, 0x1.563650bd22a9cp-44},
    {0x1.e27076e2bp-4, -0x1.a342c2af0003cp-45}, {0x1.0d77e7cd08p-3, 0x1.cb2cd2ee2f482p-44},
    {0x1.29552f82p-3, -0x1.5b967f4471dfcp-44}, {0x1.44d2b6ccb8p-3, -0x1.70cc16135783cp-46},
    {0x1.5ff3070a7ap-3, -0x1.8586f183bebf2p-44}, {0x1.7ab890210ep-3, -0x1.bdb9072534a58p-45},
    {0x1.9525a9cf46p-3, -0x1.297137d9f158fp-44}, {0x1.af3c94e80cp-3, -0x1.a4e633fcd9066p-52},
    {0x1.c8ff7c79aap-3, -0x1.7794f689f8434p-45}, {0x1.e27076e2bp-3, -0x1.a342c2af0003cp-44},
    {0x1.fb9186d5e4p-3, -0x1.d572aab993c87p-47}, {0x1.0a324e2739p-2, 0x1.c6bee7ef4030ep-47},
    {0x1.1675cababap-2, 0x1.8380e731f55c4p-44}, {0x1.22941fbcf8p-2, -0x1.a6976f5eb0963p-44},
    {0x1.2e8e2bae12p-2, -0x1.67b1e99b72bd8p-45}, {0x1.3a64c55694p-2, 0x1.7a71cbcd735dp-44},
    {0x1.4618bc21c6p-2, -0x1.3d82f484c84ccp-46}, {0x1.51aad872ep-2, -0x1.f4bd8db0a7cc1p-44},
    {0x1.5d1bdbf581p-2, -0x1.8d6bdc9c7c238p-44}, {0x1.686c81e9b1p-2, 0x1.2bb110af84054p-44},
    {0x1.739d7f6bbdp-2, 0x1.a7389314feb5p-52}, {0x1.7eaf83b82bp-2, -0x1.e4da62d0c25adp-49},
    {0x1.89a3386c14p-2, 0x1.2d5ad38c40882p-45}, {0x1.947941c211p-2, 0x1.beae9337451f4p-44},
    {0x1.9f323ecbfap-2, -0x1.ed03525ca2643p-44},
};

/* (2 atanh(s) - 2s) / s^3, in s^2 */
static const double atanh_series[] = {2. / 3, 2. / 5, 2. / 7, 2. / 9};

pair __log_pair(double x) {
  int k = 0;
  if (biased_exponent(x) == 0) {
    x *= power_of_two(DBL_MANT_DIG);
    k = -DBL_MANT_DIG;
  }
  int shift = (int32_t)(high_word(x) - high_word(0.75)) >> (FRACTION_BITS - 32);
  double m = from_bits(bits_of(x) - ((uint64_t)shift << FRACTION_BITS));
  k += shift;

  int j = m * STEPS + 0.5;
  double c = j * (1. / STEPS), difference = m - c, sum = m + c, s = difference / sum;
  /* What s_hi leaves of the quotient. The divisor is taken as 2c + difference, which makes the products exact. */
  double s_hi = upper_half(s), difference_hi = upper_half(difference);
  double s_lo = (difference - s_hi * (c + c) - s_hi * difference_hi - s_hi * (difference - difference_hi)) / sum;

  pair entry = logarithms[j - FIRST_STEP], head = ordered_sum(k * ln_2.hi + entry.hi, s_hi + s_hi);
  double square = s * s, rest = s_lo + s_lo + s * square * POLYNOMIAL(square, atanh_series);
  return ordered_sum(head.hi, head.lo + (k * ln_2.lo + entry.lo) + rest);
}

pair __log1p_pair(pair x) {
  if (magnitude(x.hi) < 0x1p-30) return ordered_sum(x.hi, x.lo - x.hi * x.hi / 2);
  return log_of_pair(pair_add(pair_of(1), x));
}

static inline bool is_ordinary(double x) { return bits_of(x) - 1 < bits_of(INFINITY) - 1; }

static double special_logarithm(double x) {
  if (x == 0) return __pole_error(-1);
  return isless(x, 0) ? __domain_error() : x + x;
}

double log(double x) { return is_ordinary(x) ? __log_pair(x).hi : special_logarithm(x); }

double log2(double x) {
  static const pair inverse_of_ln_2 = {0x1.71547652b82fep0, 0x1.777d0ffda0d24p-56};
  return is_ordinary(x) ? value_of(pair_multiply(__log_pair(x), inverse_of_ln_2)) : special_logarithm(x);
}

double log10(double x) {
  static const pair inverse_of_ln_10 = {0x1.bcb7b1526e50ep-2, 0x1.95355baaafad3p-57};
  return is_ordinary(x) ? value_of(pair_multiply(__log_pair(x), inverse_of_ln_10)) : special_logarithm(x);
}

double log1p(double x) {
  if (!is_ordinary(1 + x)) return special_logarithm(1 + x);
  return magnitude(x) < 0x1p-54 ? x : value_of(__log1p_pair(pair_of(x)));
}
