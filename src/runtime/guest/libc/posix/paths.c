#include <libgen.h>
#include <string.h>

/* Keeps the first character of the path, which may be the root. */
static char *before_slashes(char *path, char *end) {
  while (end > path + 1 && end[-1] == '/') end--;
  return end;
}

static char *start_of_name(char *path, char *end) {
  while (end > path && end[-1] != '/') end--;
  return end;
}

char *basename(char *path) {
  if (!path || !*path) return ".";
  char *end = before_slashes(path, path + strlen(path)), *name = start_of_name(path, end);
  if (*end) *end = 0;
  return *name ? name : path;
}

char *dirname(char *path) {
  if (!path) return ".";
  char *name = start_of_name(path, before_slashes(path, path + strlen(path)));
  if (name == path) return ".";
  char *end = before_slashes(path, name);
  if (*end) *end = 0;
  return path;
}
