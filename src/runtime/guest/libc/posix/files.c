/* Files by descriptor and by path. */
#include "../syscall.h"
#include <fcntl.h>
#include <limits.h>
#include <stdarg.h>
#include <stdlib.h>
#include <unistd.h>

ssize_t read(int descriptor, void *to, size_t size) { return syscall3(SYS_read, descriptor, to, size); }
ssize_t write(int descriptor, const void *from, size_t size) { return syscall3(SYS_write, descriptor, from, size); }
off_t lseek(int descriptor, off_t offset, int whence) { return syscall3(SYS_lseek, descriptor, offset, whence); }
int close(int descriptor) { return syscall1(SYS_close, descriptor); }
int dup(int descriptor) { return syscall1(SYS_dup, descriptor); }
int dup2(int from, int to) { return syscall2(SYS_dup2, from, to); }
int access(const char *path, int mode) { return syscall2(SYS_access, path, mode); }
int unlink(const char *path) { return syscall1(SYS_unlink, path); }
int mkdir(const char *path, mode_t mode) { return syscall2(SYS_mkdir, path, mode); }
int rmdir(const char *path) { return syscall1(SYS_rmdir, path); }
int creat(const char *path, mode_t mode) { return syscall3(SYS_open, path, O_WRONLY | O_CREAT | O_TRUNC, mode); }
int stat(const char *restrict path, struct stat *restrict status) { return syscall2(SYS_stat64, path, status); }
int fstat(int descriptor, struct stat *status) { return syscall2(SYS_fstat64, descriptor, status); }

/* A program's files have no symbolic links, and no disk to wait for. */
int lstat(const char *restrict path, struct stat *restrict status) { return syscall2(SYS_stat64, path, status); }
static int check_descriptor(int descriptor) { return syscall2(SYS_fstat64, descriptor, &(struct stat){0}); }
int fsync(int descriptor) { return check_descriptor(descriptor); }
int fdatasync(int descriptor) { return check_descriptor(descriptor); }

int isatty(int descriptor) {
  if (check_descriptor(descriptor) == 0) errno = ENOTTY;
  return 0;
}

int open(const char *path, int flags, ...) {
  va_list arguments;
  va_start(arguments, flags);
  mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
  va_end(arguments);
  return syscall3(SYS_open, path, flags, mode);
}

/* The 64-bit length goes in an aligned pair of registers. */
static int set_length(int descriptor, off_t length) {
  return syscall4(SYS_ftruncate64, descriptor, 0, length, length < 0 ? -1 : 0);
}

int ftruncate(int descriptor, off_t length) { return set_length(descriptor, length); }

int truncate(const char *path, off_t length) {
  int descriptor = syscall2(SYS_open, path, O_WRONLY);
  if (descriptor < 0) return -1;
  int result = set_length(descriptor, length);
  syscall1(SYS_close, descriptor);
  return result;
}

static ssize_t transfer_at(long call, int descriptor, const void *bytes, size_t size, off_t offset) {
  off_t position = syscall3(SYS_lseek, descriptor, 0, SEEK_CUR);
  if (position < 0 || syscall3(SYS_lseek, descriptor, offset, SEEK_SET) < 0) return -1;
  ssize_t count = syscall3(call, descriptor, bytes, size);
  syscall3(SYS_lseek, descriptor, position, SEEK_SET);
  return count;
}

ssize_t pread(int descriptor, void *to, size_t size, off_t offset) {
  return transfer_at(SYS_read, descriptor, to, size, offset);
}

ssize_t pwrite(int descriptor, const void *from, size_t size, off_t offset) {
  return transfer_at(SYS_write, descriptor, from, size, offset);
}

char *getcwd(char *path, size_t size) {
  if (path) return syscall2(SYS_getcwd, path, size) < 0 ? NULL : path;
  if (size == 0) size = PATH_MAX;
  if (!(path = malloc(size)) || syscall2(SYS_getcwd, path, size) >= 0) return path;
  free(path);
  return NULL;
}
