/* The formatter behind every function of the printf family. */
#ifndef LIBC_FORMAT_H
#define LIBC_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Where the text goes. It is the first member of a larger struct that `write` knows. */
struct sink {
  bool (*write)(struct sink *sink, const char *text, size_t length);
  size_t count;
  bool failed;
};

#define NO_PRECISION (-1)

/* One conversion, such as %-08.3lf. */
struct conversion {
  bool left, zeros, alternate;
  char sign; /* '+', ' ' or 0: what goes before a number that is not negative */
  int width, precision;
  char letter;
};

/* Returns the number of characters, or -1 after an error. */
int __format(struct sink *sink, const char *format, va_list arguments);

void __format_text(struct sink *sink, const char *text, size_t length);
void __format_repeat(struct sink *sink, char c, int count);
void __format_float(struct sink *sink, struct conversion *conversion, double value);

/* Writes the padding and the prefix (a sign, "0x") that go before a body of `length` characters. Returns the number of
 * spaces that must follow the body. */
int __format_open(struct sink *sink, const struct conversion *conversion, const char *prefix, size_t length);

/* Writes the digits of `value` so that they end at `end`, and returns their start. Zero has none. */
char *__format_digits(char *end, uint64_t value, unsigned base, bool capitals);

#endif
