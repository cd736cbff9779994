#include "../characters.h"
#include <stdint.h>
#include <string.h>

typedef unsigned char byte;

int strcmp(const char *a, const char *b) {
  while (*a && *a == *b) a++, b++;
  return (byte)*a - (byte)*b;
}

int strncmp(const char *a, const char *b, size_t limit) {
  for (; limit > 0; a++, b++, limit--) {
    if (!*a || *a != *b) return (byte)*a - (byte)*b;
  }
  return 0;
}

int strncasecmp(const char *a, const char *b, size_t limit) {
  for (; limit > 0; a++, b++, limit--) {
    int difference = to_lower((byte)*a) - to_lower((byte)*b);
    if (difference || !*a) return difference;
  }
  return 0;
}

int strcasecmp(const char *a, const char *b) { return strncasecmp(a, b, SIZE_MAX); }
int strcoll(const char *a, const char *b) { return strcmp(a, b); }
