#include "../process.h"
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* The variable's place in the environment, or else that of the null at the end. */
static char **find(const char *name, size_t length) {
  static char *none[1];
  if (!__environ) __environ = none;
  char **entry = __environ;
  while (*entry && !(strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')) entry++;
  return entry;
}

char *getenv(const char *name) {
  size_t length = strlen(name);
  char *entry = *find(name, length);
  return entry ? entry + length + 1 : NULL;
}

static int put(char *assignment, size_t name_length) {
  static char **allocated;
  char **entry = find(assignment, name_length);
  if (!*entry) {
    size_t count = entry - __environ;
    char **grown = malloc((count + 2) * sizeof *grown);
    if (!grown) return -1;
    __environ = memcpy(grown, __environ, count * sizeof *grown);
    free(allocated);
    allocated = grown;
    entry = &grown[count];
    entry[1] = NULL;
  }
  *entry = assignment;
  return 0;
}

static bool check_name(const char *name) {
  if (name && *name && !strchr(name, '=')) return true;
  errno = EINVAL;
  return false;
}

static int unset(const char *name) {
  if (!check_name(name)) return -1;
  for (char **entry; *(entry = find(name, strlen(name)));) {
    for (; *entry; entry++) entry[0] = entry[1];
  }
  return 0;
}

int unsetenv(const char *name) { return unset(name); }

int putenv(char *assignment) {
  char *equals = strchr(assignment, '=');
  return equals ? put(assignment, equals - assignment) : unset(assignment);
}

/* The text of a replaced value is kept, because the program may still hold it. */
int setenv(const char *name, const char *value, int overwrite) {
  if (!check_name(name)) return -1;
  if (!overwrite && getenv(name)) return 0;
  char *assignment = malloc(strlen(name) + strlen(value) + sizeof "=");
  return assignment ? put(strcat(strcat(strcpy(assignment, name), "="), value), strlen(name)) : -1;
}

/* A node has no shell. */
int system(const char *command) {
  if (!command) return 0;
  errno = ENOSYS;
  return -1;
}
