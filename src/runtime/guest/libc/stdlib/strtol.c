#include "../characters.h"
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

struct integer {
  uint64_t magnitude;
  bool negative, overflowed;
};

static struct integer parse(const char *text, char **end, unsigned base) {
  struct integer result = {0, false, false};
  if (end) *end = (char *)text;
  if (base == 1 || base > NOT_A_DIGIT) {
    errno = EINVAL;
    return result;
  }
  while (is_space(*text)) text++;
  if (*text == '-' || *text == '+') result.negative = *text++ == '-';
  if ((base == 0 || base == 16) && text[0] == '0' && to_lower(text[1]) == 'x' && digit_value(text[2]) < 16) {
    base = 16;
    text += 2;
  } else if (base == 0) {
    base = *text == '0' ? 8 : 10;
  }
  const char *first = text;
  for (unsigned digit; (digit = digit_value(*text)) < base; text++) {
    uint64_t low = (uint64_t)(uint32_t)result.magnitude * base + digit;
    uint64_t high = (result.magnitude >> 32) * base + (low >> 32);
    if (high >> 32) result.overflowed = true;
    result.magnitude = high << 32 | (uint32_t)low;
  }
  if (end && text != first) *end = (char *)text;
  return result;
}

static int64_t parse_signed(const char *text, char **end, int base, int64_t max) {
  struct integer number = parse(text, end, base);
  if (number.overflowed || number.magnitude > (uint64_t)max + number.negative) {
    errno = ERANGE;
    return number.negative ? -max - 1 : max;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

static uint64_t parse_unsigned(const char *text, char **end, int base, uint64_t max) {
  struct integer number = parse(text, end, base);
  if (number.overflowed || number.magnitude > max) {
    errno = ERANGE;
    return max;
  }
  return number.negative ? -number.magnitude : number.magnitude;
}

long strtol(const char *restrict text, char **restrict end, int base) {
  return parse_signed(text, end, base, LONG_MAX);
}

long long strtoll(const char *restrict text, char **restrict end, int base) {
  return parse_signed(text, end, base, LLONG_MAX);
}

unsigned long strtoul(const char *restrict text, char **restrict end, int base) {
  return parse_unsigned(text, end, base, ULONG_MAX);
}

unsigned long long strtoull(const char *restrict text, char **restrict end, int base) {
  return parse_unsigned(text, end, base, ULLONG_MAX);
}

intmax_t strtoimax(const char *restrict text, char **restrict end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *restrict text, char **restrict end, int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
