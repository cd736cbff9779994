/* An integer as it is read from text, a digit at a time. */
#ifndef LIBC_INTEGER_H
#define LIBC_INTEGER_H

#include <errno.h>
#include <stdbool.h>
#include <stdint.h>

struct integer {
  uint64_t magnitude;
  bool negative, overflowed;
};

static inline void append_digit(struct integer *number, unsigned base, unsigned digit) {
  uint64_t low = (uint64_t)(uint32_t)number->magnitude * base + digit;
  uint64_t high = (number->magnitude >> 32) * base + (low >> 32);
  if (high >> 32) number->overflowed = true;
  number->magnitude = high << 32 | (uint32_t)low;
}

/* These two saturate, and then set errno. */
static inline int64_t signed_value(struct integer number, int64_t max) {
  if (number.overflowed || number.magnitude > (uint64_t)max + number.negative) {
    errno = ERANGE;
    return number.negative ? -max - 1 : max;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

static inline uint64_t unsigned_value(struct integer number, uint64_t max) {
  if (number.overflowed || number.magnitude > max) {
    errno = ERANGE;
    return max;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

#endif
