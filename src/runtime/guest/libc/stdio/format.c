/* Reads a printf format, and converts everything but floating-point numbers. */
#include "format.h"
#include "directive.h"
#include <errno.h>
#include <limits.h>
#include <string.h>

void __format_text(struct sink *sink, const char *text, size_t length) {
  if (length == 0) return;
  sink->count += length;
  if (!sink->write(sink, text, length)) sink->failed = true;
}

void __format_repeat(struct sink *sink, char c, int count) {
  static const char spaces[] = "                ", zeros[] = "0000000000000000";
  const int most = sizeof spaces - 1;
  for (; count > 0; count -= most) __format_text(sink, c == '0' ? zeros : spaces, count < most ? count : most);
}

int __format_open(struct sink *sink, const struct conversion *conversion, const char *prefix, size_t length) {
  size_t prefix_length = 0;
  while (prefix[prefix_length]) prefix_length++;
  length += prefix_length;
  int padding = (size_t)conversion->width > length ? conversion->width - length : 0;
  int before = conversion->left ? 0 : padding;
  if (before && !conversion->zeros) __format_repeat(sink, ' ', before);
  if (prefix_length) __format_text(sink, prefix, prefix_length);
  if (before && conversion->zeros) __format_repeat(sink, '0', before);
  return padding - before;
}

char *__format_digits(char *end, uint64_t value, unsigned base, bool capitals) {
  const char *digits = capitals ? "0123456789ABCDEF" : "0123456789abcdef";
  uint32_t high = value >> 32, low = value;
  while (high) { /* long division, with `low` in two halves */
    uint32_t upper = high % base << 16 | low >> 16, lower = upper % base << 16 | (low & 0xffff);
    *--end = digits[lower % base];
    high /= base;
    low = upper / base << 16 | lower / base;
  }
  for (; low; low /= base) *--end = digits[low % base];
  return end;
}

static void format_integer(struct sink *sink, struct conversion *conversion, const char *prefix, uint64_t value) {
  char letter = conversion->letter, text[22], *end = text + sizeof text;
  unsigned base = letter == 'o' ? 8 : letter == 'p' || to_lower(letter) == 'x' ? 16 : 10;
  int length = end - __format_digits(end, value, base, letter == 'X');
  int least = conversion->precision == NO_PRECISION ? 1 : conversion->precision;
  if (conversion->precision != NO_PRECISION) conversion->zeros = false;
  if (conversion->alternate && base == 8 && least <= length) least = length + 1;
  if (conversion->alternate && base == 16 && value) prefix = letter == 'X' ? "0X" : "0x";
  int after = __format_open(sink, conversion, prefix, least > length ? least : length);
  if (least > length) __format_repeat(sink, '0', least - length);
  __format_text(sink, end - length, length);
  if (after) __format_repeat(sink, ' ', after);
}

static void format_characters(struct sink *sink, struct conversion *conversion, const char *text, size_t length) {
  conversion->zeros = false;
  int after = __format_open(sink, conversion, "", length);
  __format_text(sink, text, length);
  if (after) __format_repeat(sink, ' ', after);
}

static void format_string(struct sink *sink, struct conversion *conversion, const char *text) {
  size_t limit = conversion->precision, length = 0;
  if (!text) text = limit < sizeof "(null)" - 1 ? "" : "(null)";
  while (length < limit && text[length]) length++;
  format_characters(sink, conversion, text, length);
}

static void format_wide(struct sink *sink, struct conversion *conversion, const wchar_t *text, size_t length) {
  conversion->zeros = false;
  int after = __format_open(sink, conversion, "", length);
  for (size_t i = 0; i < length && !sink->failed; i++) {
    if (in_range(text[i], 0, SCHAR_MAX)) {
      __format_text(sink, &(char){text[i]}, 1);
    } else {
      errno = EILSEQ;
      sink->failed = true;
    }
  }
  __format_repeat(sink, ' ', after);
}

static void format_wide_string(struct sink *sink, struct conversion *conversion, const wchar_t *text) {
  size_t limit = conversion->precision, length = 0;
  while (text && length < limit && text[length]) length++;
  if (text) format_wide(sink, conversion, text, length);
  else format_string(sink, conversion, NULL);
}

static void read_flags(const char **format, struct conversion *conversion) {
  for (;; ++*format) {
    char c = **format;
    if (c == '-') conversion->left = true;
    else if (c == '0') conversion->zeros = true;
    else if (c == '#') conversion->alternate = true;
    else if (c == '+' || c == ' ') conversion->sign = conversion->sign == '+' ? '+' : c;
    else if (c != '\'') return;
  }
}

static bool is_float_letter(char letter) { return to_lower(letter) == 'a' || in_range(to_lower(letter), 'e', 'g'); }

struct arguments {
  const char *format;
  va_list first, next;
};

/* Whether the format takes the numbered argument as a double or a long long. */
static bool is_doubleword(const char *format, int position) {
  while (*format) {
    if (*format++ != '%') continue;
    bool matches = read_position(&format) == position;
    while (*format && *format != '%' && !is_letter(*format)) format++;
    bool wide = read_length(&format) == LENGTH_LONG_LONG;
    if (matches) return wide || is_float_letter(*format);
    if (*format) format++;
  }
  return false;
}

/* Makes the numbered argument the next one. */
static void seek_argument(struct arguments *arguments, int position) {
  va_copy(arguments->next, arguments->first);
  for (int skipped = 1; skipped < position; skipped++) {
    if (is_doubleword(arguments->format, skipped)) (void)va_arg(arguments->next, long long);
    else (void)va_arg(arguments->next, int);
  }
}

/* Reads a width or a precision, which may be "*" or "*3$". */
static int read_amount(const char **format, struct arguments *arguments) {
  if (**format != '*') return read_number(format);
  ++*format;
  int position = read_position(format);
  if (position) seek_argument(arguments, position);
  return va_arg(arguments->next, int);
}

static enum length read_conversion(const char **format, struct conversion *conversion, struct arguments *arguments) {
  *conversion = (struct conversion){.precision = NO_PRECISION};
  if (!is_letter(**format)) {
    int position = read_position(format);
    read_flags(format, conversion);
    conversion->width = read_amount(format, arguments);
    if (conversion->width < 0) {
      conversion->left = true;
      conversion->width = -(unsigned)conversion->width;
    }
    if (**format == '.') {
      ++*format;
      int precision = read_amount(format, arguments);
      if (precision >= 0) conversion->precision = precision;
    }
    if (position) seek_argument(arguments, position);
  }
  enum length length = read_length(format);
  conversion->letter = **format;
  return length;
}

static int64_t next_integer(va_list *next, enum length length, bool is_signed) {
  if (length == LENGTH_LONG_LONG) return va_arg(*next, long long);
  int value = va_arg(*next, int);
  if (length == LENGTH_CHAR) return is_signed ? (signed char)value : (unsigned char)value;
  if (length == LENGTH_SHORT) return is_signed ? (short)value : (unsigned short)value;
  return is_signed ? (int64_t)value : (int64_t)(unsigned)value;
}

/* Returns false for a letter that is no conversion. */
static bool convert(struct sink *sink, struct conversion *conversion, enum length length, va_list *next) {
  switch (conversion->letter) {
  case 'd':
  case 'i': {
    int64_t value = next_integer(next, length, true);
    char sign[] = {value < 0 ? '-' : conversion->sign, 0};
    format_integer(sink, conversion, sign, value < 0 ? -(uint64_t)value : (uint64_t)value);
    return true;
  }
  case 'o':
  case 'u':
  case 'x':
  case 'X':
    format_integer(sink, conversion, "", next_integer(next, length, false));
    return true;
  case 'p': {
    uintptr_t address = (uintptr_t)va_arg(*next, void *);
    if (address) format_integer(sink, conversion, "0x", address);
    else format_characters(sink, conversion, "(nil)", sizeof "(nil)" - 1);
    return true;
  }
  case 'c':
    if (length == LENGTH_LONG) format_wide(sink, conversion, &(wchar_t){va_arg(*next, wchar_t)}, 1);
    else format_characters(sink, conversion, &(char){va_arg(*next, int)}, 1);
    return true;
  case 's':
    if (length == LENGTH_LONG) format_wide_string(sink, conversion, va_arg(*next, wchar_t *));
    else format_string(sink, conversion, va_arg(*next, char *));
    return true;
  case 'n':
    store_integer(va_arg(*next, void *), length, sink->count);
    return true;
  case '%':
    __format_text(sink, "%", 1);
    return true;
  default:
    if (!is_float_letter(conversion->letter)) return false;
    __format_float(sink, conversion, va_arg(*next, double));
    return true;
  }
}

static int fail(int error) {
  errno = error;
  return -1;
}

int __format(struct sink *sink, const char *format, va_list list) {
  struct arguments arguments = {.format = format};
  va_copy(arguments.first, list);
  va_copy(arguments.next, list);
  while (*format && !sink->failed) {
    const char *start = format;
    if (*format++ != '%') {
      while (*format && *format != '%') format++;
      __format_text(sink, start, format - start);
      continue;
    }
    struct conversion conversion;
    enum length length = read_conversion(&format, &conversion, &arguments);
    if (!*format++) return fail(EINVAL);
    if ((unsigned)conversion.width >= INT_MAX) return fail(EOVERFLOW);
    if (!convert(sink, &conversion, length, &arguments.next)) __format_text(sink, start, format - start);
    if (sink->count > INT_MAX) return fail(EOVERFLOW);
  }
  return sink->failed ? -1 : (int)sink->count;
}
