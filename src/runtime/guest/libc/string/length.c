#include "words.h"
#include <string.h>

size_t strlen(const char *text) {
  const char *at = text;
  for (; misalignment(at); at++) {
    if (!*at) return at - text;
  }
  while (!has_zero_byte(*(const word *)at)) at += WORD_BYTES;
  while (*at) at++;
  return at - text;
}

void *memchr(const void *start, int value, size_t size) {
  for (const unsigned char *at = start; size > 0; at++, size--) {
    if (*at == (unsigned char)value) return (void *)at;
  }
  return NULL;
}

size_t strnlen(const char *text, size_t limit) {
  const char *end = memchr(text, 0, limit);
  return end ? (size_t)(end - text) : limit;
}
