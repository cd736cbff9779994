/* The wide functions that parse or format hand a narrow copy of their text to the function for bytes. */
#ifndef LIBC_NARROW_H
#define LIBC_NARROW_H

#include <stdio.h>
#include <wchar.h>

/* A character that has no byte becomes "?", as glibc prints it in the "C" locale. */
static inline char narrow_character(wchar_t c) { return wctob(c) == EOF ? '?' : c; }

static inline char *narrow_into(char *to, const wchar_t *from) {
  for (char *at = to; (*at = narrow_character(*from)); at++) from++;
  return to;
}

/* The copy is on the caller's stack. */
#define NARROW(text) narrow_into(__builtin_alloca(wcslen(text) + 1), text)

/* Widens `length` bytes and a terminator, which stand at the start of `text` itself. */
static inline void widen_in_place(wchar_t *text, size_t length) {
  for (size_t i = length + 1; i-- > 0;) text[i] = ((unsigned char *)text)[i];
}

#endif
