#include "../characters.h"
#include "integer.h"
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>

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
  for (unsigned digit; (digit = digit_value(*text)) < base; text++) append_digit(&result, base, digit);
  if (end && text != first) *end = (char *)text;
  return result;
}

long strtol(const char *restrict text, char **restrict end, int base) {
  return signed_value(parse(text, end, base), LONG_MAX);
}

long long strtoll(const char *restrict text, char **restrict end, int base) {
  return signed_value(parse(text, end, base), LLONG_MAX);
}

unsigned long strtoul(const char *restrict text, char **restrict end, int base) {
  return unsigned_value(parse(text, end, base), ULONG_MAX);
}

unsigned long long strtoull(const char *restrict text, char **restrict end, int base) {
  return unsigned_value(parse(text, end, base), ULLONG_MAX);
}

intmax_t strtoimax(const char *restrict text, char **restrict end, int base) { return strtoll(text, end, base); }
uintmax_t strtoumax(const char *restrict text, char **restrict end, int base) { return strtoull(text, end, base); }
int atoi(const char *text) { return strtol(text, NULL, 10); }
long atol(const char *text) { return strtol(text, NULL, 10); }
long long atoll(const char *text) { return strtoll(text, NULL, 10); }
