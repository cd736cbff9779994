/* Text to floating point, correctly rounded. The digits become one long integer, and 10^e is applied to it as 5^e. */
#include "../stdio/source.h"
#include <float.h>
#include <math.h>
#include <stdlib.h>

/* A number halfway between two doubles has at most 768 significant digits. Of later ones, only "not all 0" matters. */
#define MAX_DIGITS 770
#define MAX_WORDS 88
#define MAX_DECIMAL_SIZE 330 /* beyond 10 to this power, or its inverse, every double has overflowed or vanished */
#define MAX_EXPONENT 100000000
#define FIVES_PER_WORD 13

/* The value words * base^exponent, plus a little if it is `inexact`. */
struct number {
  uint32_t words[MAX_WORDS]; /* the lowest first */
  int count, digits, exponent;
  bool inexact;
};

static void multiply_and_add(struct number *number, uint32_t factor, uint32_t carry) {
  for (int i = 0; i < number->count; i++) {
    uint64_t product = (uint64_t)number->words[i] * factor + carry;
    number->words[i] = product;
    carry = product >> 32;
  }
  if (carry) number->words[number->count++] = carry;
}

static void divide(struct number *number, uint32_t divisor) {
  uint32_t rest = 0;
  for (int i = number->count - 1; i >= 0; i--) {
    uint32_t quotient = ((uint64_t)rest << 32 | number->words[i]) / divisor;
    rest = number->words[i] - quotient * divisor;
    number->words[i] = quotient;
  }
  if (number->words[number->count - 1] == 0) number->count--;
  if (rest) number->inexact = true;
}

/* Multiplies or divides by 5^fives, with as many factors at a time as a word holds. */
static void apply_fives(struct number *number, int fives, bool dividing) {
  while (fives > 0) {
    uint32_t power = 1;
    for (int i = 0; i < FIVES_PER_WORD && fives > 0; i++, fives--) power *= 5;
    if (dividing) divide(number, power);
    else multiply_and_add(number, power, 0);
  }
}

/* Multiplies by 2^32 until the number has at least `count` words, and returns the power of two that undoes it. */
static int widen(struct number *number, int count) {
  int added = count - number->count;
  if (added <= 0) return 0;
  for (int i = count - 1; i >= 0; i--) number->words[i] = i >= added ? number->words[i - added] : 0;
  number->count = count;
  return -32 * added;
}

/* Rounds words * 2^exponent. */
static double round_number(struct number *number, int exponent, bool negative, enum precision precision) {
  exponent += widen(number, 3);
  const uint32_t *top = &number->words[number->count - 3];
  int shift = __builtin_clz(top[2]);
  uint64_t lower = (uint64_t)top[0] << shift;
  uint64_t significand = ((uint64_t)top[2] << 32 | top[1]) << shift | lower >> 32;
  bool inexact = number->inexact || (uint32_t)lower;
  for (const uint32_t *word = number->words; word < top; word++) inexact |= *word != 0;
  return __round_to_precision(negative, significand | inexact, exponent + 32 * (number->count - 2) - shift, precision);
}

static double decimal_value(struct number *number, bool negative, enum precision precision) {
  int exponent = number->exponent, size = exponent + number->digits;
  if (abs(size) > MAX_DECIMAL_SIZE) return __round_to_precision(negative, 1, size > 0 ? 2000 : -2000, precision);
  if (precision == DOUBLE_PRECISION && number->digits <= DBL_DIG && abs(exponent) <= 22) {
    /* Both operands are exact, so the FPU's one rounding is the right one. */
    double value = number->words[0] + (number->count > 1 ? number->words[1] * 0x1p32 : 0), power = 1;
    for (int i = abs(exponent); i > 0; i--) power *= 10;
    if (negative) value = -value;
    return exponent < 0 ? value / power : value * power;
  }
  /* A factor of 5 takes less than 7/3 bits, and the quotient must keep 64. */
  int shift = exponent < 0 ? widen(number, -exponent * 7 / 3 / 32 + 4) : 0;
  apply_fives(number, abs(exponent), exponent < 0);
  return round_number(number, exponent + shift, negative, precision);
}

/* Reads digits with at most one point among them, and returns whether there was a digit. */
static bool read_digits(struct source *source, int base, struct number *number) {
  int max_digits = base == 10 ? MAX_DIGITS : DBL_DIG + 2;
  bool any = false, after_point = false;
  for (;; advance(source)) {
    int c = peek(source), digit = digit_value(c);
    if (c == '.' && !after_point) {
      after_point = true;
      continue;
    }
    if (digit >= base) return any;
    any = true;
    if (number->digits < max_digits) {
      multiply_and_add(number, base, digit);
      number->digits += number->count > 0;
      number->exponent -= after_point;
    } else {
      number->inexact |= digit != 0;
      number->exponent += !after_point;
    }
  }
}

/* Reads such as "e-12". If it is whole, moves `end` past it. */
static int read_exponent(struct source *source, char letter, size_t *end) {
  if (!accept(source, letter)) return 0;
  bool negative = accept_sign(source);
  int exponent = 0;
  for (int c; is_digit(c = peek(source)); *end = source->count) {
    if (exponent < MAX_EXPONENT) exponent = exponent * 10 + (c - '0');
    advance(source);
  }
  return negative ? -exponent : exponent;
}

static size_t read_numeral(struct source *source, bool negative, enum precision precision, double *value) {
  struct number number;
  number.count = number.digits = number.exponent = 0;
  number.inexact = false;
  *value = negative ? -0. : 0.;
  size_t end_of_zero = accept(source, '0') ? source->count : 0;
  bool hexadecimal = end_of_zero && accept(source, 'x');
  bool any = read_digits(source, hexadecimal ? 16 : 10, &number);
  if (!any && (hexadecimal || !end_of_zero)) return end_of_zero;
  size_t end = source->count;
  int exponent = read_exponent(source, hexadecimal ? 'p' : 'e', &end);
  if (number.count == 0) return end;
  if (hexadecimal) {
    *value = round_number(&number, 4 * number.exponent + exponent, negative, precision);
  } else {
    number.exponent += exponent;
    *value = decimal_value(&number, negative, precision);
  }
  return end;
}

static bool accept_word(struct source *source, const char *word) {
  while (*word && accept(source, *word)) word++;
  return !*word;
}

static size_t read_infinity(struct source *source) {
  if (!accept_word(source, "inf")) return 0;
  size_t short_end = source->count;
  return accept_word(source, "inity") ? source->count : short_end;
}

static size_t read_nan(struct source *source) {
  if (!accept_word(source, "nan")) return 0;
  size_t short_end = source->count;
  if (!accept(source, '(')) return short_end;
  while (digit_value(peek(source)) != NOT_A_DIGIT || peek(source) == '_') advance(source);
  return accept(source, ')') ? source->count : short_end;
}

size_t __scan_float(struct source *source, enum precision precision, double *value) {
  bool negative = accept_sign(source);
  int first = to_lower(peek(source));
  if (first != 'i' && first != 'n') return read_numeral(source, negative, precision, value);
  *value = __builtin_copysign(first == 'i' ? INFINITY : NAN, negative ? -1 : 1);
  return first == 'i' ? read_infinity(source) : read_nan(source);
}

static double parse(const char *text, char **end, enum precision precision) {
  FILE stream = STRING_STREAM(text, NULL);
  struct source source = {&stream, 0, SIZE_MAX};
  double value;
  skip_spaces(&source);
  size_t length = __scan_float(&source, precision, &value);
  if (end) *end = (char *)text + length;
  return length > 0 ? value : 0;
}

float strtof(const char *restrict text, char **restrict end) { return parse(text, end, SINGLE_PRECISION); }
double strtod(const char *restrict text, char **restrict end) { return parse(text, end, DOUBLE_PRECISION); }
long double strtold(const char *restrict text, char **restrict end) { return strtod(text, end); }
double atof(const char *text) { return strtod(text, NULL); }
