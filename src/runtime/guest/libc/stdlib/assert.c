#include "../process.h"
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

const char *__program_name(void) {
  const char *name = __argv[0] ? __argv[0] : "";
  for (const char *at = name; *at; at++) {
    if (*at == '/') name = at + 1;
  }
  return name;
}

void __assert_fail(const char *condition, const char *file, unsigned line, const char *function) {
  fprintf(stderr, "%s: %s:%u: %s: Assertion `%s' failed.\n", __program_name(), file, line, function, condition);
  abort();
}
