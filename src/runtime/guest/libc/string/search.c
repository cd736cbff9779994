#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef unsigned char byte;

static char *find_or_end(const char *text, char wanted) {
  while (*text && *text != wanted) text++;
  return (char *)text;
}

char *strchrnul(const char *text, int wanted) { return find_or_end(text, wanted); }

char *strchr(const char *text, int wanted) {
  char *found = find_or_end(text, wanted);
  return *found == (char)wanted ? found : NULL;
}

static void *find_last(const byte *start, byte wanted, size_t size) {
  while (size-- > 0) {
    if (start[size] == wanted) return (void *)&start[size];
  }
  return NULL;
}

void *memrchr(const void *start, int wanted, size_t size) { return find_last(start, wanted, size); }
char *strrchr(const char *text, int wanted) { return find_last((const byte *)text, wanted, strlen(text) + 1); }

/* How many leading characters of `text` are in `set`, or are not in it. */
static size_t span(const char *text, const char *set, bool inside) {
  uint32_t members[256 / 32] = {0};
  for (const byte *c = (const byte *)set; *c; c++) members[*c / 32] |= 1u << *c % 32;
  const byte *at = (const byte *)text;
  while (*at && (members[*at / 32] >> *at % 32 & 1) == inside) at++;
  return at - (const byte *)text;
}

size_t strspn(const char *text, const char *set) { return span(text, set, true); }
size_t strcspn(const char *text, const char *set) { return span(text, set, false); }

char *strpbrk(const char *text, const char *set) {
  text += strcspn(text, set);
  return *text ? (char *)text : NULL;
}

char *strstr(const char *text, const char *wanted) {
  size_t length = strlen(wanted);
  if (length == 0) return (char *)text;
  for (; (text = strchr(text, *wanted)); text++) {
    if (strncmp(text, wanted, length) == 0) return (char *)text;
  }
  return NULL;
}

char *strcasestr(const char *text, const char *wanted) {
  for (size_t length = strlen(wanted); strncasecmp(text, wanted, length) != 0; text++) {
    if (!*text) return NULL;
  }
  return (char *)text;
}

void *memmem(const void *start, size_t size, const void *wanted, size_t wanted_size) {
  for (const byte *at = start; size >= wanted_size; at++, size--) {
    if (memcmp(at, wanted, wanted_size) == 0) return (void *)at;
  }
  return NULL;
}

static char *next_token(char *text, const char *separators, char **rest) {
  if (!text) text = *rest;
  text += strspn(text, separators);
  *rest = text + strcspn(text, separators);
  if (!*text) return NULL;
  if (**rest) *(*rest)++ = 0;
  return text;
}

char *strtok_r(char *restrict text, const char *restrict separators, char **restrict rest) {
  return next_token(text, separators, rest);
}

char *strtok(char *restrict text, const char *restrict separators) {
  static char *rest = "";
  return next_token(text, separators, &rest);
}

char *strsep(char **restrict rest, const char *restrict separators) {
  char *token = *rest;
  if (token && (*rest = strpbrk(token, separators))) *(*rest)++ = 0;
  return token;
}
