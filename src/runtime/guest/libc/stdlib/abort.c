#include "../posix/signals.h"
#include "../process.h"
#include "../syscall.h"
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define STDERR 2

void (*__handle_signal)(int number);

void __end_by_signal(int number) {
  if (__flush_streams) __flush_streams();
  syscall2(SYS_kill, syscall0(SYS_getpid), number);
  _Exit(128 + number);
}

void abort(void) {
  if (__handle_signal) __handle_signal(SIGABRT);
  __end_by_signal(SIGABRT);
}

void __fatal(const char *message) {
  syscall3(SYS_write, STDERR, message, strlen(message));
  syscall3(SYS_write, STDERR, "\n", 1);
  abort();
}
