/* Atomic operations on 64 bits, which MIPS32 lacks. A node has one thread, so plain accesses serve. */
#include <fenv.h>
#include <stdbool.h>
#include <stdint.h>

/* Compilers keep these names for themselves, so the functions get them only in the assembler. */
#define HELPER(result, name, ...)                                  \
  result atomic_##name##_8(__VA_ARGS__) __asm__("__atomic_" #name "_8"); \
  result atomic_##name##_8(__VA_ARGS__)

#define READ_AND_CHANGE(name, assign)                     \
  HELPER(uint64_t, name, uint64_t *place, uint64_t value) { \
    uint64_t old = *place;                                \
    *place assign value;                                  \
    return old;                                           \
  }

HELPER(uint64_t, load, const uint64_t *place) { return *place; }
HELPER(void, store, uint64_t *place, uint64_t value) { *place = value; }

HELPER(bool, compare_exchange, uint64_t *place, uint64_t *expected, uint64_t value) {
  bool matches = *place == *expected;
  if (matches) *place = value;
  else *expected = *place;
  return matches;
}

READ_AND_CHANGE(exchange, =)
READ_AND_CHANGE(fetch_add, +=)
READ_AND_CHANGE(fetch_sub, -=)
READ_AND_CHANGE(fetch_and, &=)
READ_AND_CHANGE(fetch_or, |=)
READ_AND_CHANGE(fetch_xor, ^=)

/* GCC calls this after an operator such as += on an atomic floating-point number. */
void atomic_raise(int exceptions) __asm__("__atomic_feraiseexcept");
void atomic_raise(int exceptions) { feraiseexcept(exceptions & FE_ALL_EXCEPT); }
