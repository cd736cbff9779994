#ifndef LIBC_CLOCKS_H
#define LIBC_CLOCKS_H

#include "../syscall.h"
#include <sys/time.h>
#include <time.h>

/* In a second. */
#define NANOSECONDS 1000000000
#define MICROSECONDS 1000000
#define TICKS_PER_SECOND 100

static inline struct timespec read_clock(clockid_t id) {
  struct timespec now;
  syscall2(SYS_clock_gettime, id, &now);
  return now;
}

static inline struct timeval to_timeval(struct timespec time) {
  return (struct timeval){time.tv_sec, time.tv_nsec / (NANOSECONDS / MICROSECONDS)};
}

#endif
