/* Complex functions. The square root and the inverse functions follow Kahan, "Branch cuts for complex elementary
 * functions", so that a zero's sign chooses the side of a cut. */
#include "libm.h"
#include <complex.h>

#define RE(z) (__real__(z))
#define IM(z) (__imag__(z))

double creal(double complex z) { return RE(z); }
double cimag(double complex z) { return IM(z); }
double cabs(double complex z) { return hypot(RE(z), IM(z)); }
double carg(double complex z) { return atan2(IM(z), RE(z)); }
double complex conj(double complex z) { return CMPLX(RE(z), -IM(z)); }

static bool is_infinite(double complex z) { return isinf(RE(z)) || isinf(IM(z)); }
static double complex times_i(double complex z) { return CMPLX(-IM(z), RE(z)); }
static double complex over_i(double complex z) { return CMPLX(IM(z), -RE(z)); }

/* A product in which an exact zero stays zero beside an infinity or a NaN. */
static double times(double a, double b) {
  return a == 0 || b == 0 ? copysign(0, a) * (isnan(b) ? 1 : copysign(1, b)) : a * b;
}

double complex cproj(double complex z) { return is_infinite(z) ? CMPLX(INFINITY, copysign(0, IM(z))) : z; }

double complex cexp(double complex z) {
  if (RE(z) == INFINITY && !is_finite(IM(z))) return CMPLX(INFINITY, IM(z) - IM(z));
  if (is_finite(RE(z)) && !is_finite(IM(z))) return CMPLX(cos(IM(z)), sin(IM(z)));
  /* e^x can overflow where its product with a sine does not. */
  bool large = isgreater(RE(z), 700);
  double radius = exp(large ? RE(z) / 2 : RE(z)), again = large ? radius : 1;
  return CMPLX(times(times(radius, cos(IM(z))), again), times(times(radius, sin(IM(z))), again));
}

static double log_of_modulus(double x, double y) {
  double modulus = hypot(x / 2, y / 2);
  if (isgreater(modulus, 1)) return log(modulus) + M_LN2;
  if (!isgreater(modulus, 0.25)) return log(hypot(x, y));
  return log1p(pair_add(pair_add(exact_product(x, x), pair_of(-1)), exact_product(y, y)).hi) / 2;
}

double complex clog(double complex z) { return CMPLX(log_of_modulus(RE(z), IM(z)), carg(z)); }
double complex cpow(double complex z, double complex w) { return w == 0 ? 1 : cexp(w * clog(z)); }

double complex csqrt(double complex z) {
  double x = RE(z), y = IM(z);
  if (isinf(y)) return CMPLX(INFINITY, y);
  if (z == 0) return CMPLX(0, y);
  double size = fmax(magnitude(x), magnitude(y));
  double factor = isgreater(size, 0x1p1000) ? 0x1p-2 : isless(size, 0x1p-1000) ? 0x1p100 : 1;
  double large = sqrt((magnitude(x * factor) + hypot(x * factor, y * factor)) / 2) / sqrt(factor);
  double small = magnitude(y) / (2 * large);
  return isless(x, 0) ? CMPLX(small, copysign(large, y)) : CMPLX(large, copysign(small, y));
}

double complex csinh(double complex z) {
  if (isinf(RE(z)) && !is_finite(IM(z))) return CMPLX(INFINITY, IM(z) - IM(z));
  return CMPLX(times(sinh(RE(z)), cos(IM(z))), times(cosh(RE(z)), sin(IM(z))));
}

double complex ccosh(double complex z) {
  if (isinf(RE(z)) && !is_finite(IM(z))) return CMPLX(INFINITY, IM(z) - IM(z));
  return CMPLX(times(cosh(RE(z)), cos(IM(z))), times(sinh(RE(z)), sin(IM(z))));
}

double complex ctanh(double complex z) {
  double x = RE(z), y = IM(z);
  if (isgreater(magnitude(x), 22) && (isinf(x) || is_finite(y))) {
    return CMPLX(copysign(1, x), times(exp(-2 * magnitude(x)), 4 * sin(y) * cos(y)));
  }
  if (y == 0) return CMPLX(tanh(x), y);
  if (x == 0) return CMPLX(x, tan(y));
  double s = sinh(x), c = cos(y), denominator = s * s + c * c;
  return CMPLX(s * cosh(x) / denominator, sin(y) * c / denominator);
}

/* Above this size, 1 is nothing beside z^2. */
static bool is_huge(double complex z) { return isgreater(fmax(magnitude(RE(z)), magnitude(IM(z))), 0x1p30); }

static double complex log_of_twice(double complex z) { return clog(z) + M_LN2; }

double complex cacosh(double complex z) {
  if (is_huge(z)) return log_of_twice(z);
  if (RE(z) == 0 && isnan(IM(z))) return CMPLX(IM(z), M_PI_2);
  double complex below = csqrt(CMPLX(RE(z) - 1, IM(z))), above = csqrt(CMPLX(RE(z) + 1, IM(z)));
  return CMPLX(asinh(RE(below) * RE(above) + IM(below) * IM(above)), 2 * atan2(IM(below), RE(above)));
}

double complex cacos(double complex z) {
  double complex w = cacosh(z);
  return CMPLX(magnitude(IM(w)), -copysign(RE(w), IM(z)));
}

double complex casinh(double complex z) {
  double x = magnitude(RE(z)), y = magnitude(IM(z));
  double complex w;
  if (is_huge(z)) {
    w = log_of_twice(CMPLX(x, y));
  } else {
    double complex below = csqrt(CMPLX(1 - y, -x)), above = csqrt(CMPLX(1 + y, x));
    w = CMPLX(asinh(RE(below) * IM(above) - IM(below) * RE(above)),
              y == 0 ? 0 : atan2(y, RE(below) * RE(above) - IM(below) * IM(above)));
  }
  return CMPLX(copysign(RE(w), RE(z)), copysign(IM(w), IM(z)));
}

double complex catanh(double complex z) {
  double x = magnitude(RE(z)), y = magnitude(IM(z)), real, imaginary;
  if (is_huge(z)) {
    double half_modulus = hypot(x / 2, y / 2);
    real = is_infinite(z) ? 0 : x / half_modulus / 4 / half_modulus;
    imaginary = isnan(x + y) && !isinf(y) ? NAN : M_PI_2 - (is_infinite(z) ? 0 : y / half_modulus / 4 / half_modulus);
  } else {
    real = x == 1 && y < 0x1p-30 ? (M_LN2 - log(y)) / 2 : log1p(times(4 * x, 1 / ((1 - x) * (1 - x) + y * y))) / 4;
    imaginary = atan2(2 * y, (1 - x) * (1 + x) - y * y) / 2;
    if (x == 1 && y > 0) imaginary = atan2(2, -y) / 2;
  }
  return CMPLX(copysign(real, RE(z)), copysign(imaginary, IM(z)));
}

double complex csin(double complex z) { return over_i(csinh(times_i(z))); }
double complex ccos(double complex z) { return ccosh(times_i(z)); }
double complex ctan(double complex z) { return over_i(ctanh(times_i(z))); }
double complex casin(double complex z) { return over_i(casinh(times_i(z))); }
double complex catan(double complex z) { return over_i(catanh(times_i(z))); }
