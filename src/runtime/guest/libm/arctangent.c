/* The inverse trigonometric functions, all as the angle of a point. With c the multiple of 1/16 nearest to y/x,
 * atan(y/x) = atan(c) + atan(u), where u = (y - cx) / (x + cy) is at most 1/32. */
#include "libm.h"

#define STEPS 16

/* atan(j/16) */
static const pair angles[STEPS + 1] = {
    {0, 0}, {0x1.ff55bb72cfdeap-5, -0x1.c934d86d23f1dp-60},
    {0x1.fd5ba9aac2f6ep-4, -0x1.cd37686760c17p-59}, {0x1.7b97b4bce5b02p-3, 0x1.347b0b4f881cap-58},
    {0x1.f5b75f92c80ddp-3, 0x1.8ab6e3cf7afbdp-57}, {0x1.362773707ebccp-2, -0x1.963a544b672d8p-57},
    {0x1.6f61941e4def1p-2, -0x1.c63aae6f6e918p-56}, {0x1.a64eec3cc23fdp-2, -0x1.24dec1b50b7ffp-56},
    {0x1.dac670561bb4fp-2, 0x1.a2b7f222f65e2p-56}, {0x1.0657e94db30dp-1, -0x1.d5b495f6349e6p-56},
    {0x1.1e00babdefeb4p-1, -0x1.928df287a668fp-58}, {0x1.345f01cce37bbp-1, 0x1.1021137c71102p-55},
    {0x1.4978fa3269ee1p-1, 0x1.2419a87f2a458p-56}, {0x1.5d58987169b18p-1, 0x1.0028e4bc5e7cap-57},
    {0x1.700a7c5784634p-1, -0x1.8c34d25aadef6p-56}, {0x1.819d0b7158a4dp-1, -0x1.bf76229d3b917p-56},
    {0x1.921fb54442d18p-1, 0x1.1a62633145c07p-55},
};

/* (atan(u) - u) / u^3, in u^2 */
static const double series[] = {-1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11};

/* Below this, atan(x) and asin(x) round to x. */
#define NEGLIGIBLE 0x1p-27

/* The angle of (x, y), where both are at least 0 and neither is near the ends of the range. */
static pair angle_of(pair x, pair y) {
  bool steep = y.hi > x.hi;
  pair along = steep ? y : x, across = steep ? x : y;
  int j = across.hi / along.hi * STEPS + 0.5;
  pair c = pair_of(j * (1. / STEPS));
  pair u = pair_divide(pair_subtract(across, pair_multiply(c, along)), pair_add(along, pair_multiply(c, across)));
  double square = u.hi * u.hi;
  pair angle = pair_add(angles[j], (pair){u.hi, u.lo + u.hi * square * POLYNOMIAL(square, series)});
  return steep ? pair_subtract(HALF_PI, angle) : angle;
}

static double mirrored_if(bool left, pair angle) { return (left ? pair_subtract(PI, angle) : angle).hi; }

static pair angle_of_magnitudes(double x, double y) {
  if (y == 0) return pair_of(0);
  if (x == y) return angles[STEPS];
  if (x < y * 0x1p-60) return HALF_PI;
  if (y < x * 0x1p-60) return pair_of(y / x);
  double factor = x + y > 0x1p500 ? 0x1p-600 : x + y < 0x1p-500 ? 0x1p600 : 1;
  return angle_of(pair_of(x * factor), pair_of(y * factor));
}

double atan2(double y, double x) {
  if (isunordered(x, y)) return x + y;
  double angle = mirrored_if(is_negative(x), angle_of_magnitudes(magnitude(x), magnitude(y)));
  if (angle == 0 && y != 0 && is_finite(x)) errno = ERANGE;
  return times_sign_of(angle, y);
}

double atan(double x) { return isless(magnitude(x), NEGLIGIBLE) ? x : atan2(x, 1); }

/* sqrt(1 - x^2) */
static pair other_leg(double x) { return pair_sqrt(pair_multiply(exact_sum(1, x), exact_sum(1, -x))); }

static double outside_domain(double x) { return isnan(x) ? x + x : __domain_error(); }

double asin(double x) {
  if (!islessequal(magnitude(x), 1)) return outside_domain(x);
  return magnitude(x) < NEGLIGIBLE ? x : times_sign_of(angle_of(other_leg(x), pair_of(magnitude(x))).hi, x);
}

double acos(double x) {
  if (!islessequal(magnitude(x), 1)) return outside_domain(x);
  return mirrored_if(x < 0, angle_of(pair_of(magnitude(x)), other_leg(x)));
}
