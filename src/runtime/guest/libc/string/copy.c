#include <stdlib.h>
#include <string.h>

static size_t length_up_to(const char *text, size_t limit) {
  const char *end = memchr(text, 0, limit);
  return end ? (size_t)(end - text) : limit;
}

static char *copy_text(char *to, const char *from) {
  while ((*to = *from++)) to++;
  return to;
}

static char *copy_padded(char *to, const char *from, size_t size) {
  size_t length = length_up_to(from, size);
  memcpy(to, from, length);
  return memset(to + length, 0, size - length);
}

static char *copy_terminated(char *to, const char *from, size_t length) {
  to[length] = 0;
  return memcpy(to, from, length);
}

static char *duplicate(const char *text, size_t length) {
  char *copy = malloc(length + 1);
  return copy ? copy_terminated(copy, text, length) : NULL;
}

char *stpcpy(char *restrict to, const char *restrict from) { return copy_text(to, from); }
char *stpncpy(char *restrict to, const char *restrict from, size_t size) { return copy_padded(to, from, size); }
char *strdup(const char *text) { return duplicate(text, strlen(text)); }
char *strndup(const char *text, size_t limit) { return duplicate(text, length_up_to(text, limit)); }

char *strcpy(char *restrict to, const char *restrict from) {
  copy_text(to, from);
  return to;
}

char *strncpy(char *restrict to, const char *restrict from, size_t size) {
  copy_padded(to, from, size);
  return to;
}

char *strcat(char *restrict to, const char *restrict from) {
  copy_text(to + strlen(to), from);
  return to;
}

char *strncat(char *restrict to, const char *restrict from, size_t limit) {
  copy_terminated(to + strlen(to), from, length_up_to(from, limit));
  return to;
}

static size_t copy_what_fits(char *to, const char *from, size_t size) {
  size_t length = strlen(from);
  if (size > 0) copy_terminated(to, from, length < size ? length : size - 1);
  return length;
}

size_t strxfrm(char *restrict to, const char *restrict from, size_t size) { return copy_what_fits(to, from, size); }
size_t strlcpy(char *restrict to, const char *restrict from, size_t size) { return copy_what_fits(to, from, size); }

size_t strlcat(char *restrict to, const char *restrict from, size_t size) {
  size_t used = length_up_to(to, size);
  return used + copy_what_fits(to + used, from, size - used);
}

void *mempcpy(void *restrict to, const void *restrict from, size_t size) {
  return (char *)memcpy(to, from, size) + size;
}

void *memccpy(void *restrict to, const void *restrict from, int last, size_t size) {
  const char *found = memchr(from, last, size);
  if (found) size = found + 1 - (const char *)from;
  memcpy(to, from, size);
  return found ? (char *)to + size : NULL;
}
