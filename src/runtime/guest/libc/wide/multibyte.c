/* The "C" locale, in which a character is one byte of ASCII and there is no shift state. */
#include "../characters.h"
#include <errno.h>
#include <limits.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#define INVALID ((size_t)-1)
#define INCOMPLETE ((size_t)-2)
#define STATELESS __attribute__((unused)) mbstate_t *restrict state

char *setlocale(int category, const char *name) {
  bool known = !name || !*name || strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0;
  return known && in_range(category, LC_CTYPE, LC_ALL) ? "C" : NULL;
}

struct lconv *localeconv(void) {
  static struct lconv conventions = {".", "", "", "", "", "", "", "", "", "", .int_frac_digits = CHAR_MAX};
  /* All the numbers, which come last, are "not available". */
  size_t numbers = offsetof(struct lconv, int_frac_digits);
  memset((char *)&conventions + numbers, CHAR_MAX, sizeof conventions - numbers);
  return &conventions;
}

static size_t invalid(void) {
  errno = EILSEQ;
  return INVALID;
}

wint_t btowc(int c) { return in_range(c, 0, SCHAR_MAX) ? (wint_t)c : WEOF; }
int wctob(wint_t c) { return c <= SCHAR_MAX ? (int)c : EOF; }
int mbsinit(__attribute__((unused)) const mbstate_t *state) { return 1; }

size_t mbrtowc(wchar_t *restrict to, const char *restrict from, size_t size, STATELESS) {
  if (!from) return 0;
  if (size == 0) return INCOMPLETE;
  if (btowc(*from) == WEOF) return invalid();
  if (to) *to = *from;
  return *from != 0;
}

size_t wcrtomb(char *restrict to, wchar_t c, STATELESS) {
  if (to && wctob(c) == EOF) return invalid();
  if (to) *to = c;
  return 1;
}

size_t mbsrtowcs(wchar_t *restrict to, const char **restrict from, size_t limit, STATELESS) {
  const char *text = *from;
  size_t count = 0, step = 1;
  while ((!to || count < limit) && (step = mbrtowc(to ? &to[count] : NULL, &text[count], 1, NULL)) == 1) count++;
  if (to) *from = step == 0 ? NULL : &text[count];
  return step == INVALID ? INVALID : count;
}

size_t wcsrtombs(char *restrict to, const wchar_t **restrict from, size_t limit, STATELESS) {
  const wchar_t *text = *from;
  for (size_t count = 0; !to || count < limit; count++) {
    if (wcrtomb(to ? &to[count] : &(char){0}, text[count], NULL) == INVALID) return INVALID;
    if (to) *from = text[count] ? &text[count + 1] : NULL;
    if (!text[count]) return count;
  }
  return limit;
}

size_t mbrlen(const char *restrict text, size_t size, STATELESS) { return mbrtowc(NULL, text, size, NULL); }
int mblen(const char *text, size_t size) { return mbtowc(NULL, text, size); }
int wctomb(char *to, wchar_t c) { return to ? (int)wcrtomb(to, c, NULL) : 0; }

int mbtowc(wchar_t *restrict to, const char *restrict from, size_t size) {
  return from && size == 0 ? -1 : (int)mbrtowc(to, from, size, NULL);
}

size_t mbstowcs(wchar_t *restrict to, const char *restrict from, size_t limit) {
  return mbsrtowcs(to, &(const char *){from}, limit, NULL);
}

size_t wcstombs(char *restrict to, const wchar_t *restrict from, size_t limit) {
  return wcsrtombs(to, &(const wchar_t *){from}, limit, NULL);
}
