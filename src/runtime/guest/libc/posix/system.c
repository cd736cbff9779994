/* What a program can ask about its node: one core, one user, one thread. */
#include "../process.h"
#include "../time/clocks.h"
#include <limits.h>
#include <pthread.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#define MEMORY_START 0x10000

pid_t getpid(void) { return syscall0(SYS_getpid); }
uid_t getuid(void) { return 0; }
uid_t geteuid(void) { return 0; }
gid_t getgid(void) { return 0; }
gid_t getegid(void) { return 0; }
int getpagesize(void) { return PAGE_BYTES; }
int uname(struct utsname *names) { return syscall1(SYS_uname, names); }

static int fail(int error) {
  errno = error;
  return -1;
}

int gethostname(char *name, size_t size) {
  struct utsname names;
  if (syscall1(SYS_uname, &names) < 0) return -1;
  size_t needed = strlen(names.nodename) + 1;
  memcpy(name, names.nodename, needed < size ? needed : size);
  return needed <= size ? 0 : fail(ENAMETOOLONG);
}

static uintptr_t current_break(void) { return syscall1(SYS_brk, 0); }
static uintptr_t stack_pointer(void) { return (uintptr_t)__builtin_frame_address(0); }

/* The arguments are at the top of the node's memory. */
static uintptr_t memory_end(void) { return ((uintptr_t)__argv + PAGE_BYTES - 1) & -PAGE_BYTES; }

static int set_break(uintptr_t address) { return (uintptr_t)syscall1(SYS_brk, address) == address ? 0 : fail(ENOMEM); }

int brk(void *address) { return set_break((uintptr_t)address); }

void *sbrk(intptr_t increment) {
  uintptr_t previous = current_break();
  return (void *)(set_break(previous + increment) == 0 ? previous : UINTPTR_MAX);
}

long sysconf(int name) {
  switch (name) {
  case _SC_CLK_TCK: return TICKS_PER_SECOND;
  case _SC_PAGESIZE: return PAGE_BYTES;
  case _SC_NPROCESSORS_CONF:
  case _SC_NPROCESSORS_ONLN: return 1;
  case _SC_PHYS_PAGES: return (memory_end() - MEMORY_START) / PAGE_BYTES;
  case _SC_AVPHYS_PAGES: return (stack_pointer() - current_break()) / PAGE_BYTES;
  case _SC_HOST_NAME_MAX: return HOST_NAME_MAX;
  default: return fail(EINVAL);
  }
}

/* ru_maxrss is the memory in use now, in kilobytes. */
int getrusage(int who, struct rusage *usage) {
  if (who < RUSAGE_CHILDREN || who > RUSAGE_THREAD) return fail(EINVAL);
  *usage = (struct rusage){0};
  if (who == RUSAGE_CHILDREN) return 0;
  usage->ru_utime = to_timeval(read_clock(CLOCK_PROCESS_CPUTIME_ID));
  usage->ru_maxrss = (current_break() - MEMORY_START + memory_end() - stack_pointer()) / 1024;
  return 0;
}

/* Nothing limits a program but the size of its node. */
int getrlimit(__attribute__((unused)) int resource, struct rlimit *limit) {
  *limit = (struct rlimit){RLIM_INFINITY, RLIM_INFINITY};
  return 0;
}

int setrlimit(__attribute__((unused)) int resource, const struct rlimit *limit) {
  return limit->rlim_cur > limit->rlim_max ? fail(EINVAL) : 0;
}

int sched_yield(void) { return 0; }
int sched_getcpu(void) { return 0; }
pthread_t pthread_self(void) { return 1; }

/* A mutex counts how often the only thread holds it. */
int pthread_mutex_init(pthread_mutex_t *mutex, __attribute__((unused)) const pthread_mutexattr_t *attributes) {
  *mutex = 0;
  return 0;
}

int pthread_mutex_lock(pthread_mutex_t *mutex) {
  ++*mutex;
  return 0;
}

int pthread_mutex_unlock(pthread_mutex_t *mutex) {
  if (*mutex == 0) return EPERM;
  --*mutex;
  return 0;
}

int pthread_mutex_trylock(pthread_mutex_t *mutex) { return *mutex ? EBUSY : pthread_mutex_lock(mutex); }
int pthread_mutex_destroy(pthread_mutex_t *mutex) { return *mutex ? EBUSY : 0; }
