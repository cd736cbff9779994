/* Formatted input. */
#include "../stdlib/integer.h"
#include "directive.h"
#include "source.h"
#include "variadic.h"
#include <stdlib.h>
#include <string.h>

enum outcome { MATCHED, MISMATCH, NO_INPUT };

/* One conversion, such as %*10ld. */
struct field {
  void *target; /* null if the value is dropped */
  size_t width; /* 0 if none is given */
  enum length length;
  bool allocates; /* POSIX's m: the target receives a string from malloc */
  char letter;
};

/* A bit for each byte. */
typedef uint32_t character_set[256 / 32];

static bool contains(const character_set set, int c) { return c != EOF && set[c / 32] >> c % 32 & 1; }

/* Reads the rest of such as [^a-z], and returns what follows it, or null if it has no end. */
static const char *read_set(const char *format, character_set set) {
  bool inverted = *format == '^';
  const unsigned char *first = (const unsigned char *)format + inverted, *at = first;
  memset(set, 0, sizeof(character_set));
  for (; *at != ']' || at == first; at++) {
    if (!*at) return NULL;
    bool is_range = *at == '-' && at != first && at[1] != ']' && at[-1] <= at[1];
    for (int c = at[-is_range]; c <= at[is_range]; c++) set[c / 32] |= 1u << c % 32;
  }
  for (int i = 0; inverted && i < 256 / 32; i++) set[i] = ~set[i];
  return (const char *)at + 1;
}

static bool belongs(const struct field *field, const character_set set, int c) {
  return field->letter == '[' ? contains(set, c) : c != EOF && (field->letter == 'c' || !is_space(c));
}

/* Makes room for `bytes` in the string of a field that allocates. */
static bool make_room(char **text, size_t *capacity, size_t bytes) {
  if (bytes <= *capacity) return true;
  char *grown = realloc(*text, *capacity = 2 * bytes);
  if (!grown) free(*text);
  return (*text = grown) != NULL;
}

static enum outcome scan_characters(struct source *source, const struct field *field, const character_set set) {
  size_t unit = field->length == LENGTH_LONG ? sizeof(wchar_t) : 1, used = 0;
  enum length element = unit == 1 ? LENGTH_CHAR : LENGTH_INT;
  bool allocates = field->allocates && field->target;
  char *text = allocates ? NULL : field->target;
  size_t capacity = allocates ? 0 : SIZE_MAX;
  for (int c; belongs(field, set, c = peek(source)); advance(source), used += unit) {
    if (!make_room(&text, &capacity, used + 2 * unit)) return MISMATCH;
    if (text) store_integer(text + used, element, c);
  }
  if (used == 0) return MISMATCH;
  if (text && field->letter != 'c') store_integer(text + used, element, 0);
  if (allocates) *(char **)field->target = text;
  return MATCHED;
}

/* A value too large for its type is cut from 64 bits, as on a host whose long has them. */
static enum outcome scan_integer(struct source *source, const struct field *field, int base) {
  struct integer number = {.negative = accept_sign(source)};
  bool any = accept(source, '0');
  if (any && (base == 0 || base == 16) && accept(source, 'x')) base = 16;
  if (base == 0) base = any ? 8 : 10;
  for (int digit; (digit = digit_value(peek(source))) < base; advance(source)) {
    append_digit(&number, base, digit);
    any = true;
  }
  if (!any) return MISMATCH;
  bool is_signed = field->letter == 'd' || field->letter == 'i';
  uint64_t value = is_signed ? (uint64_t)signed_value(number, INT64_MAX) : unsigned_value(number, UINT64_MAX);
  if (field->target) store_integer(field->target, field->length, value);
  return MATCHED;
}

static enum outcome scan_real(struct source *source, const struct field *field) {
  bool is_double = field->length >= LENGTH_LONG;
  double value;
  if (!__scan_float(source, is_double ? DOUBLE_PRECISION : SINGLE_PRECISION, &value)) return MISMATCH;
  if (field->target && is_double) *(double *)field->target = value;
  else if (field->target) *(float *)field->target = value;
  return MATCHED;
}

static enum outcome scan_field(struct source *source, const struct field *field, const character_set set) {
  if (field->letter != 'c' && field->letter != '[') skip_spaces(source);
  if (peek(source) == EOF) return NO_INPUT;
  if (field->width > 0 || field->letter == 'c') source->limit = source->count + (field->width > 0 ? field->width : 1);
  switch (to_lower(field->letter)) {
  case 'd':
  case 'u':
    return scan_integer(source, field, 10);
  case 'i':
    return scan_integer(source, field, 0);
  case 'o':
    return scan_integer(source, field, 8);
  case 'p':
  case 'x':
    return scan_integer(source, field, 16);
  case 'a':
  case 'e':
  case 'f':
  case 'g':
    return scan_real(source, field);
  case 'c':
  case 's':
  case '[':
    return scan_characters(source, field, set);
  case '%':
    return accept(source, '%') ? MATCHED : MISMATCH;
  default:
    return MISMATCH;
  }
}

static void *numbered_argument(va_list arguments, int position) {
  while (--position > 0) (void)va_arg(arguments, void *);
  return va_arg(arguments, void *);
}

/* Reads what follows a "%", up to and including its letter. */
static struct field read_field(const char **format, va_list first, va_list *next) {
  struct field field = {0};
  int position = read_position(format);
  bool dropped = **format == '*';
  *format += dropped;
  field.width = read_number(format);
  field.allocates = **format == 'm';
  *format += field.allocates;
  field.length = read_length(format);
  field.letter = *(*format)++;
  if (dropped || field.letter == '%') return field;
  field.target = position ? numbered_argument(first, position) : va_arg(*next, void *);
  return field;
}

static enum outcome match_literal(struct source *source, unsigned char c) {
  if (is_space(c)) {
    skip_spaces(source);
    return MATCHED;
  }
  int found = peek(source);
  if (found != c) return found == EOF ? NO_INPUT : MISMATCH;
  advance(source);
  return MATCHED;
}

int vfscanf(FILE *restrict stream, const char *restrict text_of_format, va_list arguments) {
  struct source source = {.stream = stream};
  const char *format = text_of_format;
  enum outcome outcome = MATCHED;
  int assigned = 0;
  va_list next;
  va_copy(next, arguments);
  while (outcome == MATCHED && *format) {
    source.limit = SIZE_MAX;
    if (*format++ != '%') {
      outcome = match_literal(&source, format[-1]);
      continue;
    }
    character_set set;
    struct field field = read_field(&format, arguments, &next);
    if (field.letter == '[' && !(format = read_set(format, set))) break;
    if (field.letter == 'n') {
      if (field.target) store_integer(field.target, field.length, source.count);
      continue;
    }
    outcome = scan_field(&source, &field, set);
    if (outcome == MATCHED && field.target) assigned++;
  }
  va_end(next);
  return outcome == NO_INPUT && assigned == 0 ? EOF : assigned;
}

int vsscanf(const char *restrict text, const char *restrict format, va_list arguments) {
  FILE stream = STRING_STREAM(text, text + strlen(text));
  return vfscanf(&stream, format, arguments);
}

int vscanf(const char *restrict format, va_list arguments) { return vfscanf(stdin, format, arguments); }
int scanf(const char *restrict format, ...) { RETURN_WITH_ARGUMENTS(format, vfscanf(stdin, format, arguments)); }

int fscanf(FILE *restrict stream, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vfscanf(stream, format, arguments));
}

int sscanf(const char *restrict text, const char *restrict format, ...) {
  RETURN_WITH_ARGUMENTS(format, vsscanf(text, format, arguments));
}
