/* Bit counts, shifts and comparisons that the compiler calls for, some only when it optimises for size. */
#include <stdint.h>

static inline uint32_t high(uint64_t value) { return value >> 32; }
static inline uint32_t low(uint64_t value) { return value; }
static inline uint64_t join(uint32_t upper, uint32_t lower) { return (uint64_t)upper << 32 | lower; }

int __popcountsi2(uint32_t value) {
  value -= value >> 1 & 0x55555555;
  value = (value & 0x33333333) + (value >> 2 & 0x33333333);
  value = (value + (value >> 4)) & 0x0f0f0f0f;
  return value * 0x01010101 >> 24;
}

int __popcountdi2(uint64_t value) { return __popcountsi2(high(value)) + __popcountsi2(low(value)); }
int __paritysi2(uint32_t value) { return __popcountsi2(value) & 1; }
int __paritydi2(uint64_t value) { return __paritysi2(high(value) ^ low(value)); }
int __clzdi2(uint64_t value) { return high(value) ? __builtin_clz(high(value)) : 32 + __builtin_clz(low(value)); }
int __ctzdi2(uint64_t value) { return low(value) ? __builtin_ctz(low(value)) : 32 + __builtin_ctz(high(value)); }
int __ffsdi2(uint64_t value) { return value ? __ctzdi2(value) + 1 : 0; }
int __clrsbdi2(int64_t value) { return __clzdi2((uint64_t)(value < 0 ? ~value : value) << 1 | 1); }
int __clrsbsi2(int32_t value) { return __clrsbdi2(value) - 32; }
uint32_t __bswapsi2(uint32_t value) { return __builtin_bswap32(value); }
uint64_t __bswapdi2(uint64_t value) { return join(__bswapsi2(low(value)), __bswapsi2(high(value))); }

/* The library is optimised for speed, so these compile to instructions and not to calls of themselves. */
uint64_t __ashldi3(uint64_t value, int count) { return value << count; }
int64_t __ashrdi3(int64_t value, int count) { return value >> count; }
uint64_t __lshrdi3(uint64_t value, int count) { return value >> count; }
int __cmpdi2(int64_t a, int64_t b) { return 1 + (a > b) - (a < b); }
int __ucmpdi2(uint64_t a, uint64_t b) { return 1 + (a > b) - (a < b); }
