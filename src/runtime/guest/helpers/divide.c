/* The 64-bit division that the compiler calls for, built from the core's 32-bit instruction. */
#include <stdint.h>

struct division {
  uint64_t quotient, remainder;
};

/* One 16-bit digit of a long division (Knuth's algorithm D). Divides rest * 2^16 + next by a divisor whose top bit is
 * set, and leaves the remainder in `rest`. The guess from the divisor's upper half is at most 2 too large. */
static inline uint32_t divide_digit(uint32_t *rest, uint32_t next, uint32_t divisor) {
  uint32_t digit = *rest / (divisor >> 16);
  uint32_t have = *rest % (divisor >> 16) << 16 | next, owed = digit * (divisor & 0xffff);
  while (have < owed) {
    digit--;
    have += divisor;
    if (have < divisor) break; /* the sum passed 2^32, which is more than is owed */
  }
  *rest = have - owed;
  return digit;
}

/* The quotient of high * 2^32 + low by a divisor that is greater than `high`. */
static inline uint32_t divide_wide(uint32_t high, uint32_t low, uint32_t divisor) {
  int shift = __builtin_clz(divisor);
  uint32_t rest = high << shift | low >> 1 >> (31 - shift);
  low <<= shift;
  divisor <<= shift;
  uint32_t upper = divide_digit(&rest, low >> 16, divisor);
  return upper << 16 | divide_digit(&rest, low & 0xffff, divisor);
}

static inline __attribute__((always_inline)) struct division divide(uint64_t dividend, uint64_t divisor) {
  uint32_t high = dividend >> 32, low = dividend;
  if (divisor >> 32 == 0) {
    uint32_t small = divisor; /* if it is 0, the division traps */
    if (high == 0) return (struct division){low / small, low % small};
    uint32_t upper = high / small, lower = divide_wide(high % small, low, small);
    return (struct division){(uint64_t)upper << 32 | lower, low - lower * small};
  }
  if (dividend < divisor) return (struct division){0, dividend};
  /* The divisor's top 32 bits give the quotient or one more. Halving the dividend keeps that division in range. */
  int shift = __builtin_clz(divisor >> 32);
  uint32_t quotient = (divide_wide(high >> 1, dividend >> 1, divisor << shift >> 32) >> (31 - shift)) - 1;
  uint64_t remainder = dividend - quotient * divisor;
  if (remainder < divisor) return (struct division){quotient, remainder};
  return (struct division){quotient + 1ull, remainder - divisor};
}

static inline uint64_t magnitude(int64_t value) { return value < 0 ? -(uint64_t)value : (uint64_t)value; }

uint64_t __udivdi3(uint64_t a, uint64_t b) { return divide(a, b).quotient; }
uint64_t __umoddi3(uint64_t a, uint64_t b) { return divide(a, b).remainder; }

int64_t __divdi3(int64_t a, int64_t b) {
  uint64_t quotient = __udivdi3(magnitude(a), magnitude(b));
  return (a < 0) != (b < 0) ? -quotient : quotient;
}

int64_t __moddi3(int64_t a, int64_t b) {
  uint64_t remainder = __umoddi3(magnitude(a), magnitude(b));
  return a < 0 ? -remainder : remainder;
}
