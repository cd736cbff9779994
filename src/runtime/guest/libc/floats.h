/* The bits of floating-point numbers, and the FPU's rounding mode. */
#ifndef LIBC_FLOATS_H
#define LIBC_FLOATS_H

#include <fenv.h>
#include <stdbool.h>
#include <stdint.h>

#define FRACTION_BITS 52
#define EXPONENT_BIAS 1023
#define EXPONENT_OF_INFINITY 0x7ff
#define SIGN_BIT (1ull << 63)
#define HIDDEN_BIT (1ull << FRACTION_BITS)
#define FRACTION_MASK (HIDDEN_BIT - 1)

union double_bits {
  double value;
  uint64_t bits;
};

union float_bits {
  float value;
  uint32_t bits;
};

static inline uint64_t bits_of(double value) { return (union double_bits){.value = value}.bits; }
static inline double from_bits(uint64_t bits) { return (union double_bits){.bits = bits}.value; }
static inline uint32_t bits_of_float(float value) { return (union float_bits){.value = value}.bits; }
static inline float float_from_bits(uint32_t bits) { return (union float_bits){.bits = bits}.value; }

static inline uint32_t high_word(double value) { return bits_of(value) >> 32; }
static inline bool is_negative(double value) { return high_word(value) >> 31; }
static inline int biased_exponent(double value) { return high_word(value) >> 20 & EXPONENT_OF_INFINITY; }

/* Splits a finite magnitude into an integer below 2^53 and the power of two that scales it. */
static inline uint64_t significand_of(double value, int *exponent) {
  int biased = biased_exponent(value);
  *exponent = (biased ? biased : 1) - EXPONENT_BIAS - FRACTION_BITS;
  return (bits_of(value) & FRACTION_MASK) | (biased ? HIDDEN_BIT : 0);
}

/* Reads FENR and not FCSR: the emulator computes exception flags, slowly, for any program that can read them. */
static inline int rounding_mode(void) {
  int enables;
  __asm__ volatile("cfc1 %0, $28" : "=r"(enables));
  return enables & 3;
}

/* What is cut from a number, measured in units of the last place that is kept. */
enum cut { CUT_NOTHING, CUT_BELOW_HALF, CUT_HALF, CUT_ABOVE_HALF };

/* Classifies the bits of `dropped`, of which the highest is worth a half. */
static inline enum cut cut_of_bits(uint64_t dropped) {
  if (dropped == 0) return CUT_NOTHING;
  return dropped < SIGN_BIT ? CUT_BELOW_HALF : dropped == SIGN_BIT ? CUT_HALF : CUT_ABOVE_HALF;
}

/* Whether the current rounding mode adds one to the magnitude that is kept. */
static inline bool rounds_away(enum cut cut, bool odd, bool negative) {
  if (cut == CUT_NOTHING) return false;
  int mode = rounding_mode();
  if (mode == FE_TONEAREST) return cut == CUT_ABOVE_HALF || (cut == CUT_HALF && odd);
  return mode == (negative ? FE_DOWNWARD : FE_UPWARD);
}

enum precision { SINGLE_PRECISION, DOUBLE_PRECISION };

/* Rounds significand * 2^exponent to a double, or to a value that a float holds. A caller that has dropped bits gives
 * at least 55 and sets the lowest. Sets errno if the result overflows, or is tiny and inexact. */
double __round_to_precision(bool negative, uint64_t significand, int exponent, enum precision precision);

#endif
