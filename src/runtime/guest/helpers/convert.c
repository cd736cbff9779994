/* Conversions between 64-bit integers and floating point, which the FPU lacks while its registers have 32 bits. */
#include "../libc/floats.h"

/* Both halves convert exactly, so only the sum rounds. */
double __floatdidf(int64_t value) { return (int32_t)(value >> 32) * 0x1p32 + (uint32_t)value; }
double __floatundidf(uint64_t value) { return (uint32_t)(value >> 32) * 0x1p32 + (uint32_t)value; }

/* Folds the bits that a double cannot hold into one that it can, so that the way to float rounds only once. */
static inline uint64_t fold_low_bits(uint64_t value) { return value & 0x7ff ? (value & ~0x7ffull) | 0x800 : value; }

float __floatundisf(uint64_t value) { return __floatundidf(value >> 53 ? fold_low_bits(value) : value); }

float __floatdisf(int64_t value) {
  int64_t top = value >> 53;
  return __floatdidf(top == 0 || top == -1 ? value : (int64_t)fold_low_bits(value));
}

static inline uint64_t truncated_magnitude(double value) {
  int exponent;
  uint64_t significand = significand_of(value, &exponent);
  if (exponent < -FRACTION_BITS) return 0;
  if (exponent > 63 - FRACTION_BITS) return UINT64_MAX;
  return exponent < 0 ? significand >> -exponent : significand << exponent;
}

uint64_t __fixunsdfdi(double value) {
  uint64_t magnitude = truncated_magnitude(value);
  return is_negative(value) ? -magnitude : magnitude;
}

/* C leaves a value out of range undefined. It gives the most negative integer, as on x86-64. */
int64_t __fixdfdi(double value) {
  return biased_exponent(value) >= EXPONENT_BIAS + 63 ? INT64_MIN : (int64_t)__fixunsdfdi(value);
}

uint64_t __fixunssfdi(float value) { return __fixunsdfdi(value); }
int64_t __fixsfdi(float value) { return __fixdfdi(value); }
