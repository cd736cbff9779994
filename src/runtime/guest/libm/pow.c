/* x^y = e^(y log x), with a logarithm so precise that the product is good to a double's last place. */
#include "libm.h"

enum parity { NOT_AN_INTEGER, EVEN, ODD };

static enum parity parity_of(double y) {
  int exponent;
  uint64_t significand = significand_of(y, &exponent);
  if (exponent > 0) return EVEN;
  if (exponent < -FRACTION_BITS || significand & ((1ull << -exponent) - 1)) return NOT_AN_INTEGER;
  return significand >> -exponent & 1 ? ODD : EVEN;
}

double pow(double x, double y) {
  if (y == 0 || x == 1) return 1;
  if (isunordered(x, y)) return x + y;
  double base = magnitude(x);
  if (y == 2 && base > 0x1p-500 && base < 0x1p500) return x * x;
  if (!is_finite(y)) return base == 1 ? 1 : (base > 1) == (y > 0) ? INFINITY : 0;

  enum parity parity = is_negative(x) ? parity_of(y) : EVEN;
  double sign = parity == ODD ? -1 : 1;
  if (base == 0) return y < 0 ? __pole_error(sign) : sign * 0;
  if (!is_finite(base)) return sign * (y < 0 ? 0 : base);
  if (parity == NOT_AN_INTEGER) return __domain_error();
  if (base == 1) return sign;

  pair product = pair_multiply(__log_pair(base), pair_of(y));
  if (magnitude(product.hi) > 1000) return product.hi > 0 ? __overflow_error(sign) : __underflow_error(sign);
  int exponent;
  double fraction = __exp_pair(product, &exponent).hi;
  return scale_result(sign * fraction, exponent);
}
