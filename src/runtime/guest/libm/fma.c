/* x y + z with one rounding. The FPU's madd rounds twice, so this works on 128-bit integers. */
#include "libm.h"

/* The value (high * 2^64 + low) * 2^exponent. */
struct wide {
  uint64_t high, low;
  int exponent;
};

static struct wide shifted_left(struct wide x, int count) {
  if (count >= 64) return (struct wide){x.low << (count - 64), 0, x.exponent - count};
  return (struct wide){x.high << count | x.low >> 1 >> (63 - count), x.low << count, x.exponent - count};
}

/* The lowest bit remembers whether anything was lost. */
static struct wide shifted_right(struct wide x, int count) {
  for (int step; count > 0; count -= step) {
    step = count < 63 ? count : 63;
    bool lost = x.low << (64 - step);
    x = (struct wide){x.high >> step, x.high << (64 - step) | x.low >> step | lost, x.exponent + step};
  }
  return x;
}

/* Moves the highest bit to just below the top, which leaves room for a carry. */
static struct wide normalised(struct wide x) {
  int zeros = x.high ? __builtin_clzll(x.high) : 64 + __builtin_clzll(x.low);
  return zeros ? shifted_left(x, zeros - 1) : shifted_right(x, 1);
}

static struct wide product_of(double x, double y) {
  int x_exponent, y_exponent;
  uint64_t a = significand_of(x, &x_exponent), b = significand_of(y, &y_exponent);
  uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX);
  uint64_t middle = (a >> 32) * (b & UINT32_MAX) + (a & UINT32_MAX) * (b >> 32) + (low >> 32);
  return normalised((struct wide){(a >> 32) * (b >> 32) + (middle >> 32), a * b, x_exponent + y_exponent});
}

static bool is_smaller(struct wide a, struct wide b) {
  if (a.exponent != b.exponent) return a.exponent < b.exponent;
  return a.high != b.high ? a.high < b.high : a.low < b.low;
}

static double multiply_and_add(double x, double y, double z, enum precision precision) {
  if (x == 0 || y == 0 || !is_finite(x) || !is_finite(y)) return x * y + z;
  if (!is_finite(z)) return z;
  if (z == 0) return x * y;
  struct wide product = product_of(x, y), addend = product_of(z, 1);
  bool product_negative = is_negative(x) != is_negative(y), addend_leads = is_smaller(product, addend);
  struct wide sum = addend_leads ? addend : product, other = addend_leads ? product : addend;
  other = shifted_right(other, sum.exponent - other.exponent);
  if (product_negative == is_negative(z)) {
    sum.low += other.low;
    sum.high += other.high + (sum.low < other.low);
  } else {
    sum.high -= other.high + (sum.low < other.low);
    sum.low -= other.low;
  }
  if (sum.high == 0 && sum.low == 0) return z - z;
  sum = normalised(sum);
  bool negative = addend_leads ? is_negative(z) : product_negative;
  return __round_to_precision(negative, sum.high | (sum.low != 0), sum.exponent + 64, precision);
}

double fma(double x, double y, double z) { return multiply_and_add(x, y, z, DOUBLE_PRECISION); }
float fmaf(float x, float y, float z) { return multiply_and_add(x, y, z, SINGLE_PRECISION); }
