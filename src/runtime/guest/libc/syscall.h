/* Linux o32 system calls. The library makes them directly and never through names such as `read`, which a program is
 * free to define for itself. */
#ifndef LIBC_SYSCALL_H
#define LIBC_SYSCALL_H

#include <errno.h>

enum {
  SYS_read = 4003,
  SYS_write = 4004,
  SYS_open = 4005,
  SYS_close = 4006,
  SYS_unlink = 4010,
  SYS_lseek = 4019,
  SYS_getpid = 4020,
  SYS_access = 4033,
  SYS_kill = 4037,
  SYS_rename = 4038,
  SYS_mkdir = 4039,
  SYS_rmdir = 4040,
  SYS_dup = 4041,
  SYS_brk = 4045,
  SYS_dup2 = 4063,
  SYS_uname = 4122,
  SYS_nanosleep = 4166,
  SYS_getcwd = 4203,
  SYS_ftruncate64 = 4212,
  SYS_stat64 = 4213,
  SYS_fstat64 = 4215,
  SYS_exit_group = 4246,
  SYS_clock_gettime = 4263,
  SYS_set_thread_area = 4283
};

/* Returns the call's result, or sets errno and returns -1. */
static inline long syscall4(long number, long first, long second, long third, long fourth) {
  register long v0 __asm__("$2") = number;
  register long a0 __asm__("$4") = first;
  register long a1 __asm__("$5") = second;
  register long a2 __asm__("$6") = third;
  register long a3 __asm__("$7") = fourth;
  __asm__ volatile("syscall"
                   : "+r"(v0), "+r"(a3)
                   : "r"(a0), "r"(a1), "r"(a2)
                   : "$1", "$3", "$8", "$9", "$10", "$11", "$12", "$13", "$14", "$15", "$24", "$25", "hi", "lo",
                     "memory");
  if (!a3) return v0;
  errno = v0;
  return -1;
}

#define syscall0(number) syscall4(number, 0, 0, 0, 0)
#define syscall1(number, a) syscall4(number, (long)(a), 0, 0, 0)
#define syscall2(number, a, b) syscall4(number, (long)(a), (long)(b), 0, 0)
#define syscall3(number, a, b, c) syscall4(number, (long)(a), (long)(b), (long)(c), 0)

#endif
