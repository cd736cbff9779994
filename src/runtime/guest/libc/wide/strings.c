#include <stdbool.h>
#include <string.h>
#include <wchar.h>

wchar_t *wmemcpy(wchar_t *restrict to, const wchar_t *restrict from, size_t count) { return wmemmove(to, from, count); }
wchar_t *wmemmove(wchar_t *to, const wchar_t *from, size_t count) { return memmove(to, from, count * sizeof *to); }

wchar_t *wmemset(wchar_t *start, wchar_t value, size_t count) {
  while (count > 0) start[--count] = value;
  return start;
}

wchar_t *wmemchr(const wchar_t *at, wchar_t wanted, size_t count) {
  for (; count > 0; at++, count--) {
    if (*at == wanted) return (wchar_t *)at;
  }
  return NULL;
}

int wmemcmp(const wchar_t *a, const wchar_t *b, size_t count) {
  for (; count > 0; a++, b++, count--) {
    if (*a != *b) return *a < *b ? -1 : 1;
  }
  return 0;
}

static size_t length_up_to(const wchar_t *text, size_t limit) {
  size_t length = 0;
  while (length < limit && text[length]) length++;
  return length;
}

size_t wcslen(const wchar_t *text) { return length_up_to(text, SIZE_MAX); }
wchar_t *wcscpy(wchar_t *restrict to, const wchar_t *restrict from) { return wmemcpy(to, from, wcslen(from) + 1); }
wchar_t *wcscat(wchar_t *restrict to, const wchar_t *restrict from) { return wcsncat(to, from, SIZE_MAX); }
int wcscmp(const wchar_t *a, const wchar_t *b) { return wcsncmp(a, b, SIZE_MAX); }
int wcscoll(const wchar_t *a, const wchar_t *b) { return wcscmp(a, b); }
wchar_t *wcschr(const wchar_t *text, wchar_t wanted) { return wmemchr(text, wanted, wcslen(text) + 1); }

wchar_t *wcsncpy(wchar_t *restrict to, const wchar_t *restrict from, size_t count) {
  return wmemcpy(wmemset(to, 0, count), from, length_up_to(from, count));
}

wchar_t *wcsncat(wchar_t *restrict to, const wchar_t *restrict from, size_t limit) {
  size_t length = length_up_to(from, limit);
  wmemcpy(to + wcslen(to), from, length)[length] = 0;
  return to;
}

int wcsncmp(const wchar_t *a, const wchar_t *b, size_t limit) {
  size_t length = length_up_to(a, limit);
  return wmemcmp(a, b, length < limit ? length + 1 : limit);
}

size_t wcsxfrm(wchar_t *restrict to, const wchar_t *restrict from, size_t count) {
  size_t length = wcslen(from);
  if (length < count) wcscpy(to, from);
  return length;
}

wchar_t *wcsrchr(const wchar_t *text, wchar_t wanted) {
  for (size_t count = wcslen(text) + 1; count-- > 0;) {
    if (text[count] == wanted) return (wchar_t *)&text[count];
  }
  return NULL;
}

static size_t span(const wchar_t *text, const wchar_t *set, bool inside) {
  size_t length = 0;
  while (text[length] && (wcschr(set, text[length]) != NULL) == inside) length++;
  return length;
}

size_t wcsspn(const wchar_t *text, const wchar_t *set) { return span(text, set, true); }
size_t wcscspn(const wchar_t *text, const wchar_t *set) { return span(text, set, false); }

wchar_t *wcspbrk(const wchar_t *text, const wchar_t *set) {
  text += wcscspn(text, set);
  return *text ? (wchar_t *)text : NULL;
}

wchar_t *wcsstr(const wchar_t *text, const wchar_t *wanted) {
  for (size_t length = wcslen(wanted); wcsncmp(text, wanted, length) != 0; text++) {
    if (!*text) return NULL;
  }
  return (wchar_t *)text;
}

wchar_t *wcstok(wchar_t *restrict text, const wchar_t *restrict separators, wchar_t **restrict rest) {
  if (!text && !(text = *rest)) return NULL;
  text += wcsspn(text, separators);
  if ((*rest = wcspbrk(text, separators))) *(*rest)++ = 0;
  return *text ? text : NULL;
}
