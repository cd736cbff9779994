/* The "C" locale's classes of characters, inline for the library's own loops. */
#ifndef LIBC_CHARACTERS_H
#define LIBC_CHARACTERS_H

#include <stdbool.h>

#define CASE_BIT 0x20
#define NOT_A_DIGIT 36

static inline bool in_range(int c, int first, int last) { return (unsigned)c - first <= (unsigned)(last - first); }
static inline bool is_digit(int c) { return in_range(c, '0', '9'); }
static inline bool is_letter(int c) { return in_range(c | CASE_BIT, 'a', 'z'); }
static inline bool is_space(int c) { return c == ' ' || in_range(c, '\t', '\r'); }
static inline int to_lower(int c) { return in_range(c, 'A', 'Z') ? c | CASE_BIT : c; }

/* The value of a digit in any base up to 36. */
static inline int digit_value(int c) {
  if (is_digit(c)) return c - '0';
  return is_letter(c) ? (c | CASE_BIT) - 'a' + 10 : NOT_A_DIGIT;
}

#endif
