/* %f, %e, %g and %a. The digits are exact: they come from integer arithmetic on the whole of the number. */
#include "../characters.h"
#include "../floats.h"
#include "format.h"
#include <string.h>

#define GROUP 1000000000u
#define GROUP_DIGITS 9
#define MAX_INTEGER_GROUPS 35 /* 2^1024 has 309 digits */
#define MAX_FRACTION_WORDS 34 /* 1,074 bits */
#define MAX_DIGITS 784        /* no double has more than 767 significant digits; they come a group at a time */
#define MAX_PLACES 1100       /* no double has a digit this far behind the point */
#define DEFAULT_PRECISION 6

/* The value 0.DIGITS times 10^point. The first digit is not 0, so zero has none. */
struct decimal {
  int count, point;
  char digits[MAX_DIGITS];
};

static int min(int a, int b) { return a < b ? a : b; }
static int max(int a, int b) { return a > b ? a : b; }

/* Appends nine digits. Leading zeros of the number move its point instead. */
static void append_group(struct decimal *decimal, uint32_t group) {
  char *start = decimal->digits + decimal->count;
  int length = GROUP_DIGITS;
  if (decimal->count == 0) {
    length = 0;
    for (uint32_t power = 1; power <= group; power *= 10) length++;
    decimal->point -= GROUP_DIGITS - length;
  }
  for (char *at = start + length; at != start; group /= 10) *--at = '0' + group % 10;
  decimal->count += length;
}

/* Starts the number with the digits of value * 2^shift. */
static void start_with_integer(struct decimal *decimal, uint64_t value, int shift) {
  uint32_t groups[MAX_INTEGER_GROUPS]; /* the lowest first */
  int count = 0;
  while (value >> 32) {
    groups[count++] = value % GROUP;
    value /= GROUP;
  }
  for (uint32_t low = value; low; low /= GROUP) groups[count++] = low % GROUP;
  for (int step; shift > 0; shift -= step) {
    step = min(shift, 29); /* the carry stays below GROUP */
    uint32_t carry = 0;
    for (int i = 0; i < count; i++) {
      uint64_t product = ((uint64_t)groups[i] << step) + carry;
      carry = product / GROUP;
      groups[i] = product - (uint64_t)carry * GROUP;
    }
    if (carry) groups[count++] = carry;
  }
  decimal->count = 0;
  decimal->point = count * GROUP_DIGITS;
  while (count > 0) append_group(decimal, groups[--count]);
}

/* How many digits are kept, when `places` counts from the point or else from the first digit. */
static int digits_kept(const struct decimal *decimal, int places, bool from_point) {
  return from_point ? decimal->point + places : places;
}

/* Appends digits of fraction / 2^bits until there is one beyond those kept. Returns whether more remain. */
static bool append_fraction(struct decimal *decimal, uint64_t fraction, int bits, int places, bool from_point) {
  uint32_t words[MAX_FRACTION_WORDS]; /* the lowest first, with the point above the highest */
  int count = (bits + 31) / 32, shift = count * 32 - bits, lowest = 0;
  words[0] = fraction << shift;
  words[1] = fraction << shift >> 32;
  words[2] = fraction >> 32 << shift >> 32;
  for (int i = 3; i < count; i++) words[i] = 0;
  for (;;) {
    while (lowest < count && words[lowest] == 0) lowest++;
    if (lowest == count || decimal->count > digits_kept(decimal, places, from_point)) return lowest < count;
    uint32_t carry = 0;
    for (int i = lowest; i < count; i++) {
      uint64_t product = (uint64_t)words[i] * GROUP + carry;
      words[i] = product;
      carry = product >> 32;
    }
    append_group(decimal, carry);
  }
}

static void drop_trailing(struct decimal *decimal, char digit) {
  while (decimal->count > 0 && decimal->digits[decimal->count - 1] == digit) decimal->count--;
}

/* Rounds to `kept` digits. `more` says that the number goes on beyond the digits that it has. */
static void round_decimal(struct decimal *decimal, int kept, bool more, bool negative) {
  drop_trailing(decimal, '0');
  if (!more && decimal->count <= max(kept, 0)) return;
  char first_cut = kept >= 0 && kept < decimal->count ? decimal->digits[kept] : '0';
  more |= decimal->count > kept + 1;
  enum cut cut = first_cut < '5' ? CUT_BELOW_HALF : first_cut == '5' && !more ? CUT_HALF : CUT_ABOVE_HALF;
  decimal->count = max(kept, 0);
  if (!rounds_away(cut, kept > 0 && decimal->digits[kept - 1] % 2, negative)) {
    drop_trailing(decimal, '0');
    return;
  }
  drop_trailing(decimal, '9');
  if (decimal->count > 0) {
    decimal->digits[decimal->count - 1]++;
  } else {
    decimal->digits[decimal->count++] = '1';
    decimal->point += 1 - min(kept, 0);
  }
}

static void to_decimal(struct decimal *decimal, double value, int places, bool from_point) {
  int exponent;
  uint64_t significand = significand_of(value, &exponent);
  int bits = max(-exponent, 0);
  uint64_t integer = bits < 64 ? significand >> bits : 0;
  uint64_t fraction = bits < 64 ? significand - (integer << bits) : significand;
  start_with_integer(decimal, integer, exponent);
  bool more = fraction && append_fraction(decimal, fraction, bits, places, from_point);
  round_decimal(decimal, digits_kept(decimal, places, from_point), more, is_negative(value));
  if (decimal->count == 0) decimal->point = 1;
}

/* Writes `length` digits from index `from`, with zeros wherever the number has none. */
static void write_digits(struct sink *sink, const struct decimal *decimal, int from, int length) {
  int leading = min(max(-from, 0), length);
  int real = min(max(decimal->count - max(from, 0), 0), length - leading);
  __format_repeat(sink, '0', leading);
  __format_text(sink, decimal->digits + max(from, 0), real);
  __format_repeat(sink, '0', length - leading - real);
}

/* Writes such as "e+05" so that it ends at `end`, and returns its start. */
static char *exponent_text(char *end, char letter, int exponent, int least_digits) {
  char *start = __format_digits(end, exponent < 0 ? -exponent : exponent, 10, false);
  while (end - start < least_digits) *--start = '0';
  *--start = exponent < 0 ? '-' : '+';
  *--start = letter;
  return start;
}

/* How a number's digits are laid out: `whole` of them before the point, `places` after it, then the suffix. */
struct layout {
  int whole, places;
  const char *suffix, *suffix_end;
};

static void write_number(struct sink *sink, const struct conversion *conversion, const char *prefix,
                         const struct decimal *decimal, const struct layout *layout) {
  int before = max(layout->whole, 1);
  bool has_point = layout->places > 0 || conversion->alternate;
  size_t suffix_length = layout->suffix_end - layout->suffix;
  int after = __format_open(sink, conversion, prefix, suffix_length + before + has_point + layout->places);
  write_digits(sink, decimal, layout->whole > 0 ? 0 : -1, before);
  __format_text(sink, ".", has_point);
  write_digits(sink, decimal, layout->whole, layout->places);
  __format_text(sink, layout->suffix, suffix_length);
  __format_repeat(sink, ' ', after);
}

/* Fills in the digits and layout of %f, %e or %g. Returns whether an exponent follows. */
static bool lay_out_decimal(const struct conversion *conversion, double value, struct decimal *decimal,
                            struct layout *layout) {
  char style = to_lower(conversion->letter);
  int precision = conversion->precision == NO_PRECISION ? DEFAULT_PRECISION : conversion->precision;
  if (style == 'g') precision = max(precision, 1);
  to_decimal(decimal, value, min(precision, MAX_PLACES) + (style == 'e'), style == 'f');
  bool scientific = style == 'e' || (style == 'g' && (decimal->point < -3 || decimal->point > precision));
  layout->whole = scientific ? 1 : decimal->point;
  layout->places = precision;
  if (style == 'g') layout->places = max((conversion->alternate ? precision : decimal->count) - layout->whole, 0);
  return scientific;
}

/* Fills in the digits and layout of %a, and returns its exponent. */
static int lay_out_hexadecimal(const struct conversion *conversion, double value, struct decimal *text,
                               struct layout *layout) {
  int exponent, places = FRACTION_BITS / 4;
  uint64_t significand = significand_of(value, &exponent);
  if (conversion->precision != NO_PRECISION && conversion->precision < places) {
    int dropped = 4 * (places - conversion->precision);
    enum cut cut = cut_of_bits(significand << (64 - dropped));
    significand >>= dropped;
    significand += rounds_away(cut, significand & 1, is_negative(value));
    places = conversion->precision;
  }
  text->count = 1 + places;
  char *first = __format_digits(text->digits + text->count, significand, 16, conversion->letter == 'A');
  while (first != text->digits) *--first = '0';
  drop_trailing(text, '0');
  layout->whole = 1;
  layout->places = conversion->precision == NO_PRECISION ? max(text->count - 1, 0) : conversion->precision;
  return value == 0 ? 0 : exponent + FRACTION_BITS;
}

void __format_float(struct sink *sink, struct conversion *conversion, double value) {
  char lower_case = conversion->letter & CASE_BIT;
  char prefix[4] = {is_negative(value) ? '-' : conversion->sign};
  if (biased_exponent(value) == EXPONENT_OF_INFINITY) {
    conversion->zeros = false;
    int after = __format_open(sink, conversion, prefix, 3);
    __format_text(sink, bits_of(value) & FRACTION_MASK ? (lower_case ? "nan" : "NAN") : lower_case ? "inf" : "INF", 3);
    __format_repeat(sink, ' ', after);
    return;
  }
  struct decimal decimal;
  char suffix[8], *end = suffix + sizeof suffix;
  struct layout layout = {.suffix = end, .suffix_end = end};
  if (to_lower(conversion->letter) == 'a') {
    char *base = prefix + (prefix[0] != 0);
    base[0] = '0';
    base[1] = 'X' | lower_case;
    layout.suffix = exponent_text(end, 'P' | lower_case, lay_out_hexadecimal(conversion, value, &decimal, &layout), 1);
  } else if (lay_out_decimal(conversion, value, &decimal, &layout)) {
    layout.suffix = exponent_text(end, 'E' | lower_case, decimal.point - 1, 2);
  }
  write_number(sink, conversion, prefix, &decimal, &layout);
}
