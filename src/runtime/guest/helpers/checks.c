/* What the compiler calls for -fstack-protector, -ftrapv, checked multiplication and nested functions. */
#include "../libc/process.h"
#include <stdint.h>

/* Its bytes end a string and a line, so that an overrun by text cannot leave it as it was. */
const uint32_t __stack_chk_guard = 0xff0d0a00;

void __stack_chk_fail(void) { __fatal("stack smashing detected: a write went past the end of a local array"); }

#define TRAPPING(type, name, operation)                                                                                \
  type name(type a, type b) {                                                                                          \
    type result;                                                                                                       \
    if (operation(a, b, &result)) __fatal("signed integer overflow");                                                  \
    return result;                                                                                                     \
  }

int64_t __mulodi4(int64_t a, int64_t b, int *overflowed) {
  int64_t product = (uint64_t)a * b;
  *overflowed = a == -1 ? b == INT64_MIN : a != 0 && product / a != b;
  return product;
}

TRAPPING(int32_t, __addvsi3, __builtin_add_overflow)
TRAPPING(int32_t, __subvsi3, __builtin_sub_overflow)
TRAPPING(int32_t, __mulvsi3, __builtin_mul_overflow)
TRAPPING(int64_t, __addvdi3, __builtin_add_overflow)
TRAPPING(int64_t, __subvdi3, __builtin_sub_overflow)
TRAPPING(int64_t, __mulvdi3, __builtin_mul_overflow)

int32_t __negvsi2(int32_t value) { return __subvsi3(0, value); }
int64_t __negvdi2(int64_t value) { return __subvdi3(0, value); }
int32_t __absvsi2(int32_t value) { return value < 0 ? __negvsi2(value) : value; }
int64_t __absvdi2(int64_t value) { return value < 0 ? __negvdi2(value) : value; }

/* Called after code is written to the stack. A core has no cache. */
void _flush_cache(void) {}
