/* Opening, closing and removing files. */
#include "../syscall.h"
#include "stream.h"
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

#define BUFFER_BYTES (PUSHBACK_BYTES + 1024)
#define FILE_PERMISSIONS 0666
#define PRIVATE_PERMISSIONS 0600
#define RANDOM_PART "XXXXXX"
#define RANDOM_LENGTH (sizeof RANDOM_PART - 1)
#define TEMPORARY_NAME P_tmpdir "/file" RANDOM_PART

/* The flags of open that a mode of fopen stands for, or -1. */
static int flags_of(const char *mode) {
  if (!*mode || !strchr("rwa", *mode)) {
    errno = EINVAL;
    return -1;
  }
  int flags = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
  if (*mode != 'r') flags |= O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND) | (strchr(mode, 'x') ? O_EXCL : 0);
  return flags;
}

static FILE *attach(FILE *stream, int descriptor, int flags) {
  stream->descriptor = descriptor;
  stream->readable = (flags & O_ACCMODE) != O_WRONLY;
  stream->writable = (flags & O_ACCMODE) != O_RDONLY;
  stream->appending = flags & O_APPEND;
  stream->next = stream->end = NULL;
  stream->orientation = 0;
  clearerr(stream);
  if (stream->appending && !stream->readable) syscall3(SYS_lseek, descriptor, 0, SEEK_END);
  return stream;
}

static FILE *new_stream(int descriptor, int flags) {
  FILE *stream = malloc(sizeof *stream + BUFFER_BYTES);
  if (!stream) return NULL;
  *stream = (FILE){.buffer = (unsigned char *)(stream + 1), .capacity = BUFFER_BYTES, .allocated = true};
  return attach(stream, descriptor, flags);
}

static FILE *stream_owning(int descriptor, int flags) {
  if (descriptor < 0) return NULL;
  FILE *stream = new_stream(descriptor, flags);
  if (!stream) syscall1(SYS_close, descriptor);
  return stream;
}

FILE *fopen(const char *restrict path, const char *restrict mode) {
  int flags = flags_of(mode);
  return flags < 0 ? NULL : stream_owning(syscall3(SYS_open, path, flags, FILE_PERMISSIONS), flags);
}

FILE *fdopen(int descriptor, const char *mode) {
  int flags = flags_of(mode);
  return flags < 0 || syscall2(SYS_fstat64, descriptor, &(struct stat){0}) < 0 ? NULL : new_stream(descriptor, flags);
}

int fclose(FILE *stream) {
  bool flushed = __stream_flush(stream);
  bool closed = syscall1(SYS_close, stream->descriptor) == 0;
  __stream_unlist(stream);
  if (stream->allocated) free(stream);
  else stream->readable = stream->writable = false;
  return flushed && closed ? 0 : EOF;
}

/* The stream keeps its descriptor, so that a reopened stdout is still number 1. */
FILE *freopen(const char *restrict path, const char *restrict mode, FILE *restrict stream) {
  int flags = flags_of(mode);
  __stream_flush(stream);
  int opened = flags < 0 ? -1 : path ? syscall3(SYS_open, path, flags, FILE_PERMISSIONS) : stream->descriptor;
  if (opened < 0) {
    syscall1(SYS_close, stream->descriptor);
    stream->readable = stream->writable = false;
    return NULL;
  }
  if (opened != stream->descriptor) {
    syscall2(SYS_dup2, opened, stream->descriptor);
    syscall1(SYS_close, opened);
  }
  return attach(stream, stream->descriptor, flags);
}

int rename(const char *from, const char *to) { return syscall2(SYS_rename, from, to); }

int remove(const char *path) {
  if (syscall1(SYS_unlink, path) == 0) return 0;
  return errno == EISDIR || errno == EPERM ? syscall1(SYS_rmdir, path) : -1;
}

/* Fills in the end of a name, differently at each call and in each process. */
static void vary_name(char *name) {
  static unsigned calls;
  char *part = name + strlen(name) - RANDOM_LENGTH;
  unsigned value = syscall0(SYS_getpid) * (unsigned)TMP_MAX + calls++;
  for (size_t i = 0; i < RANDOM_LENGTH; i++, value /= 36) part[i] = "abcdefghijklmnopqrstuvwxyz0123456789"[value % 36];
}

static int create_unique(char *name) {
  int descriptor;
  do {
    vary_name(name);
    descriptor = syscall3(SYS_open, name, O_RDWR | O_CREAT | O_EXCL, PRIVATE_PERMISSIONS);
  } while (descriptor < 0 && errno == EEXIST);
  return descriptor;
}

int mkstemp(char *name) {
  size_t length = strlen(name);
  if (length >= RANDOM_LENGTH && strcmp(name + length - RANDOM_LENGTH, RANDOM_PART) == 0) return create_unique(name);
  errno = EINVAL;
  return -1;
}

FILE *tmpfile(void) {
  char name[] = TEMPORARY_NAME;
  int descriptor = create_unique(name);
  if (descriptor >= 0) syscall1(SYS_unlink, name);
  return stream_owning(descriptor, O_RDWR);
}

char *tmpnam(char *name) {
  static char shared[L_tmpnam];
  name = strcpy(name ? name : shared, TEMPORARY_NAME);
  do vary_name(name);
  while (syscall2(SYS_access, name, 0) == 0);
  return name;
}
