/* The old names of <strings.h>. */
#include <string.h>

int bcmp(const void *a, const void *b, size_t size) { return memcmp(a, b, size); }
void bcopy(const void *from, void *to, size_t size) { memmove(to, from, size); }
void bzero(void *start, size_t size) { memset(start, 0, size); }
char *index(const char *text, int wanted) { return strchr(text, wanted); }
char *rindex(const char *text, int wanted) { return strrchr(text, wanted); }
int ffs(int value) { return value ? __builtin_ctz(value) + 1 : 0; }
int ffsl(long value) { return value ? __builtin_ctzl(value) + 1 : 0; }
int ffsll(long long value) { return value ? __builtin_ctzll(value) + 1 : 0; }
